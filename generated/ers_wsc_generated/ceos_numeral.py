# This is a generated file! Please edit source .ksy file and use kaitai-struct-compiler to rebuild
# type: ignore

import kaitaistruct
from kaitaistruct import KaitaiStruct, KaitaiStream, BytesIO


if getattr(kaitaistruct, 'API_VERSION', (0, 9)) < (0, 11):
    raise Exception("Incompatible Kaitai Struct Python API: 0.11 or later is required, but you have %s" % (kaitaistruct.__version__))

class CeosNumeral(KaitaiStruct):
    """The scanner that `ceos_integer` and `ceos_decimal` use. It accepts optional leading
    blanks, an optional sign, one to nine digits with at most one decimal point, and
    optional trailing blanks.
    
    The scanner checks and trims the digits itself, because `to_i` treats padding and
    unexpected characters differently in each language, and because strings have no
    `to_f` method.
    """
    def __init__(self, _io, _parent=None, _root=None):
        super(CeosNumeral, self).__init__(_io)
        self._parent = _parent
        self._root = _root or self
        self._read()

    def _read(self):
        self.prefix = self._io.read_bytes(self.len_prefix)
        self._raw_magnitude = KaitaiStream.bytes_strip_right(self._io.read_bytes_full(), 32)
        _io__raw_magnitude = KaitaiStream(BytesIO(self._raw_magnitude))
        self.magnitude = CeosNumeral.NumeralMagnitude(_io__raw_magnitude, self, self._root)


    def _fetch_instances(self):
        pass
        self.magnitude._fetch_instances()
        _ = self.lead
        if hasattr(self, '_m_lead'):
            pass
            for i in range(len(self._m_lead)):
                pass



    class NumeralMagnitude(KaitaiStruct):
        def __init__(self, _io, _parent=None, _root=None):
            super(CeosNumeral.NumeralMagnitude, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            self._raw_whole = self._io.read_bytes(len(self.before_point))
            _io__raw_whole = KaitaiStream(BytesIO(self._raw_whole))
            self.whole = CeosNumeral.NumeralPart(_io__raw_whole, self, self._root)
            if (not (self._io.is_eof())):
                pass
                self.point = self._io.read_bytes(1)

            self._raw_fraction = self._io.read_bytes_full()
            _io__raw_fraction = KaitaiStream(BytesIO(self._raw_fraction))
            self.fraction = CeosNumeral.NumeralPart(_io__raw_fraction, self, self._root)


        def _fetch_instances(self):
            pass
            self.whole._fetch_instances()
            if (not (self._io.is_eof())):
                pass

            self.fraction._fetch_instances()
            _ = self.before_point
            if hasattr(self, '_m_before_point'):
                pass


        @property
        def before_point(self):
            """A look-ahead that finds the length of `whole`. The alternative is
            `eos-error: false` on `whole`, but the Go runtime then drops the last digit
            of a number that has no decimal point.
            """
            if hasattr(self, '_m_before_point'):
                return self._m_before_point

            _pos = self._io.pos()
            self._io.seek(0)
            self._m_before_point = KaitaiStream.bytes_terminate(self._io.read_bytes_full(), 46, False)
            self._io.seek(_pos)
            return getattr(self, '_m_before_point', None)


    class NumeralPart(KaitaiStruct):
        def __init__(self, _io, _parent=None, _root=None):
            super(CeosNumeral.NumeralPart, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            self.codes = self._io.read_bytes_full()


        def _fetch_instances(self):
            pass

        @property
        def is_digits(self):
            if hasattr(self, '_m_is_digits'):
                return self._m_is_digits

            self._m_is_digits = (self.is_in_range if self.num_digits > 0 else True)
            return getattr(self, '_m_is_digits', None)

        @property
        def is_in_range(self):
            """This is a separate instance because the generated Go code evaluates `min`
            even when `or` should skip it.
            """
            if hasattr(self, '_m_is_in_range'):
                return self._m_is_in_range

            if self.num_digits > 0:
                pass
                self._m_is_in_range =  ((KaitaiStream.byte_array_min(self.codes) >= 48) and (KaitaiStream.byte_array_max(self.codes) <= 57)) 

            return getattr(self, '_m_is_in_range', None)

        @property
        def num_digits(self):
            if hasattr(self, '_m_num_digits'):
                return self._m_num_digits

            self._m_num_digits = len(self.codes)
            return getattr(self, '_m_num_digits', None)

        @property
        def text(self):
            if hasattr(self, '_m_text'):
                return self._m_text

            self._m_text = (self.codes).decode(u"ISO-8859-1")
            return getattr(self, '_m_text', None)


    @property
    def decimal(self):
        if hasattr(self, '_m_decimal'):
            return self._m_decimal

        if self.is_decimal:
            pass
            self._m_decimal = self.signed_digits / self.divisor

        return getattr(self, '_m_decimal', None)

    @property
    def digits(self):
        if hasattr(self, '_m_digits'):
            return self._m_digits

        if self.is_decimal:
            pass
            self._m_digits = int(self.magnitude.whole.text + self.magnitude.fraction.text)

        return getattr(self, '_m_digits', None)

    @property
    def divisor(self):
        """Ten to the power of `num_decimals`. Kaitai has no power operator, and a lookup
        table is not possible because C++98 has no array literals.
        """
        if hasattr(self, '_m_divisor'):
            return self._m_divisor

        self._m_divisor = (((1E+1 if self.num_decimals & 1 != 0 else 1.0) * (1E+2 if self.num_decimals & 2 != 0 else 1.0)) * (1E+4 if self.num_decimals & 4 != 0 else 1.0)) * (1E+8 if self.num_decimals & 8 != 0 else 1.0)
        return getattr(self, '_m_divisor', None)

    @property
    def is_decimal(self):
        if hasattr(self, '_m_is_decimal'):
            return self._m_is_decimal

        self._m_is_decimal =  ((self.num_digits >= 1) and (self.num_digits <= 9) and (self.magnitude.whole.is_digits) and (self.magnitude.fraction.is_digits)) 
        return getattr(self, '_m_is_decimal', None)

    @property
    def is_integer(self):
        if hasattr(self, '_m_is_integer'):
            return self._m_is_integer

        self._m_is_integer =  ((self.is_decimal) and (self.num_decimals == 0)) 
        return getattr(self, '_m_is_integer', None)

    @property
    def lead(self):
        """A look-ahead that reads up to the first character that is not a blank."""
        if hasattr(self, '_m_lead'):
            return self._m_lead

        _pos = self._io.pos()
        self._io.seek(0)
        self._m_lead = []
        i = 0
        while True:
            _ = self._io.read_u1()
            self._m_lead.append(_)
            if  ((_ != 32) or (self._io.is_eof())) :
                break
            i += 1
        self._io.seek(_pos)
        return getattr(self, '_m_lead', None)

    @property
    def len_prefix(self):
        if hasattr(self, '_m_len_prefix'):
            return self._m_len_prefix

        self._m_len_prefix = (len(self.lead) if  ((self.lead[-1] == 45) or (self.lead[-1] == 43))  else (len(self.lead) - 1))
        return getattr(self, '_m_len_prefix', None)

    @property
    def num_decimals(self):
        if hasattr(self, '_m_num_decimals'):
            return self._m_num_decimals

        self._m_num_decimals = self.magnitude.fraction.num_digits
        return getattr(self, '_m_num_decimals', None)

    @property
    def num_digits(self):
        if hasattr(self, '_m_num_digits'):
            return self._m_num_digits

        self._m_num_digits = self.magnitude.whole.num_digits + self.num_decimals
        return getattr(self, '_m_num_digits', None)

    @property
    def signed_digits(self):
        """The number without its decimal point."""
        if hasattr(self, '_m_signed_digits'):
            return self._m_signed_digits

        if self.is_decimal:
            pass
            self._m_signed_digits = (0 - self.digits if self.lead[-1] == 45 else self.digits)

        return getattr(self, '_m_signed_digits', None)


