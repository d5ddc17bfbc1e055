# This is a generated file! Please edit source .ksy file and use kaitai-struct-compiler to rebuild
# type: ignore

import kaitaistruct
from kaitaistruct import KaitaiStruct, KaitaiStream, BytesIO
from . import ceos_numeral


if getattr(kaitaistruct, 'API_VERSION', (0, 9)) < (0, 11):
    raise Exception("Incompatible Kaitai Struct Python API: 0.11 or later is required, but you have %s" % (kaitaistruct.__version__))

class CeosInteger(KaitaiStruct):
    """A field of this type must have a `size`. If the field is blank, is filled with
    asterisks or is not a whole number for another reason, it has a `text` but no
    `value`.
    """
    def __init__(self, _io, _parent=None, _root=None):
        super(CeosInteger, self).__init__(_io)
        self._parent = _parent
        self._root = _root or self
        self._read()

    def _read(self):
        self.text = (self._io.read_bytes_full()).decode(u"ISO-8859-1")


    def _fetch_instances(self):
        pass
        _ = self.numeral
        if hasattr(self, '_m_numeral'):
            pass
            self._m_numeral._fetch_instances()


    @property
    def has_value(self):
        if hasattr(self, '_m_has_value'):
            return self._m_has_value

        self._m_has_value = self.numeral.is_integer
        return getattr(self, '_m_has_value', None)

    @property
    def numeral(self):
        """Refer to this instance only once in an expression, because the generated Rust
        code panics on a second use.
        """
        if hasattr(self, '_m_numeral'):
            return self._m_numeral

        _pos = self._io.pos()
        self._io.seek(0)
        self._m_numeral = ceos_numeral.CeosNumeral(self._io)
        self._io.seek(_pos)
        return getattr(self, '_m_numeral', None)

    @property
    def value(self):
        if hasattr(self, '_m_value'):
            return self._m_value

        if self.has_value:
            pass
            self._m_value = self.numeral.signed_digits

        return getattr(self, '_m_value', None)


