# This is a generated file! Please edit source .ksy file and use kaitai-struct-compiler to rebuild
# type: ignore

import kaitaistruct
from kaitaistruct import KaitaiStruct, KaitaiStream, BytesIO
from enum import IntEnum


if getattr(kaitaistruct, 'API_VERSION', (0, 9)) < (0, 11):
    raise Exception("Incompatible Kaitai Struct Python API: 0.11 or later is required, but you have %s" % (kaitaistruct.__version__))

class CeosRecordHeader(KaitaiStruct):
    """The first twelve bytes of every record of a CEOS tape. They are big-endian even if
    the rest of the record is little-endian.
    
    .. seealso::
       ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", fields 1-6 of every table
    """

    class RecordKind(IntEnum):
        catalogue = 168501554
        text = 306123282
        file_descriptor = 1069552146
        product = 1175134514
        volume_descriptor = 3233813010
        null_volume_descriptor = 3233824530
        file_pointer = 3686797842
    def __init__(self, _io, _parent=None, _root=None):
        super(CeosRecordHeader, self).__init__(_io)
        self._parent = _parent
        self._root = _root or self
        self._read()

    def _read(self):
        self.sequence_number = self._io.read_u4be()
        self.type_codes = self._io.read_u4be()
        if  ((self.is_unknown) and ( ((self.sequence_number == 0) or (self.sequence_number > 16777215)) ) and (self._io.pos() == 8) and (self._io.size() >= 19) and ( ((self.type_and_spacecraft == 2049) or (self.type_and_spacecraft == 2050) or (self.type_and_spacecraft == 4609) or (self.type_and_spacecraft == 4610)) )) :
            pass
            self.wrong_file = (self._io.read_bytes(0)).decode(u"ISO-8859-1")
            if not self.wrong_file == u"a file of a tape; ers_uwi.ksy reads a file of bare products":
                raise kaitaistruct.ValidationNotEqualError(u"a file of a tape; ers_uwi.ksy reads a file of bare products", self.wrong_file, self._io, u"/seq/2")

        self.len_record = self._io.read_u4be()
        if not self.len_record >= 12:
            raise kaitaistruct.ValidationLessThanError(12, self.len_record, self._io, u"/seq/3")


    def _fetch_instances(self):
        pass
        if  ((self.is_unknown) and ( ((self.sequence_number == 0) or (self.sequence_number > 16777215)) ) and (self._io.pos() == 8) and (self._io.size() >= 19) and ( ((self.type_and_spacecraft == 2049) or (self.type_and_spacecraft == 2050) or (self.type_and_spacecraft == 4609) or (self.type_and_spacecraft == 4610)) )) :
            pass

        _ = self.type_and_spacecraft
        if hasattr(self, '_m_type_and_spacecraft'):
            pass


    @property
    def first_subtype_code(self):
        if hasattr(self, '_m_first_subtype_code'):
            return self._m_first_subtype_code

        self._m_first_subtype_code = self.type_codes >> 24 & 255
        return getattr(self, '_m_first_subtype_code', None)

    @property
    def is_catalogue(self):
        if hasattr(self, '_m_is_catalogue'):
            return self._m_is_catalogue

        self._m_is_catalogue = self.kind == CeosRecordHeader.RecordKind.catalogue
        return getattr(self, '_m_is_catalogue', None)

    @property
    def is_file_descriptor(self):
        if hasattr(self, '_m_is_file_descriptor'):
            return self._m_is_file_descriptor

        self._m_is_file_descriptor = self.kind == CeosRecordHeader.RecordKind.file_descriptor
        return getattr(self, '_m_is_file_descriptor', None)

    @property
    def is_file_pointer(self):
        if hasattr(self, '_m_is_file_pointer'):
            return self._m_is_file_pointer

        self._m_is_file_pointer = self.kind == CeosRecordHeader.RecordKind.file_pointer
        return getattr(self, '_m_is_file_pointer', None)

    @property
    def is_null_volume_descriptor(self):
        if hasattr(self, '_m_is_null_volume_descriptor'):
            return self._m_is_null_volume_descriptor

        self._m_is_null_volume_descriptor = self.kind == CeosRecordHeader.RecordKind.null_volume_descriptor
        return getattr(self, '_m_is_null_volume_descriptor', None)

    @property
    def is_product(self):
        if hasattr(self, '_m_is_product'):
            return self._m_is_product

        self._m_is_product = self.kind == CeosRecordHeader.RecordKind.product
        return getattr(self, '_m_is_product', None)

    @property
    def is_text(self):
        if hasattr(self, '_m_is_text'):
            return self._m_is_text

        self._m_is_text = self.kind == CeosRecordHeader.RecordKind.text
        return getattr(self, '_m_is_text', None)

    @property
    def is_unknown(self):
        """True if the specification defines no layout for this kind of record."""
        if hasattr(self, '_m_is_unknown'):
            return self._m_is_unknown

        self._m_is_unknown = (not ( ((self.is_volume_descriptor) or (self.is_file_pointer) or (self.is_file_descriptor) or (self.is_catalogue) or (self.is_product) or (self.is_null_volume_descriptor)) ))
        return getattr(self, '_m_is_unknown', None)

    @property
    def is_volume_descriptor(self):
        if hasattr(self, '_m_is_volume_descriptor'):
            return self._m_is_volume_descriptor

        self._m_is_volume_descriptor = self.kind == CeosRecordHeader.RecordKind.volume_descriptor
        return getattr(self, '_m_is_volume_descriptor', None)

    @property
    def kind(self):
        """Real tapes have more kinds of record than this enum names."""
        if hasattr(self, '_m_kind'):
            return self._m_kind

        self._m_kind = KaitaiStream.resolve_enum(CeosRecordHeader.RecordKind, self.type_codes)
        return getattr(self, '_m_kind', None)

    @property
    def len_body(self):
        if hasattr(self, '_m_len_body'):
            return self._m_len_body

        self._m_len_body = self.len_record - 12
        return getattr(self, '_m_len_body', None)

    @property
    def record_type_code(self):
        if hasattr(self, '_m_record_type_code'):
            return self._m_record_type_code

        self._m_record_type_code = self.type_codes >> 16 & 255
        return getattr(self, '_m_record_type_code', None)

    @property
    def remark(self):
        """The text at the start of the record's summary in the Web IDE."""
        if hasattr(self, '_m_remark'):
            return self._m_remark

        self._m_remark = (u"null volume, which ends " if self.is_null_volume_descriptor else (u"text record" if self.is_text else (((((((u"unknown record of type " + str(self.first_subtype_code)) + u", ") + str(self.record_type_code)) + u", ") + str(self.second_subtype_code)) + u", ") + str(self.third_subtype_code) if self.is_unknown else u"")))
        return getattr(self, '_m_remark', None)

    @property
    def second_subtype_code(self):
        if hasattr(self, '_m_second_subtype_code'):
            return self._m_second_subtype_code

        self._m_second_subtype_code = self.type_codes >> 8 & 255
        return getattr(self, '_m_second_subtype_code', None)

    @property
    def third_subtype_code(self):
        if hasattr(self, '_m_third_subtype_code'):
            return self._m_third_subtype_code

        self._m_third_subtype_code = self.type_codes & 255
        return getattr(self, '_m_third_subtype_code', None)

    @property
    def type_and_spacecraft(self):
        """A look-ahead at the position where a file of bare products has the type and the
        spacecraft of its first product.
        """
        if hasattr(self, '_m_type_and_spacecraft'):
            return self._m_type_and_spacecraft

        if self._io.size() >= 19:
            pass
            _pos = self._io.pos()
            self._io.seek(17)
            self._m_type_and_spacecraft = self._io.read_u2be()
            self._io.seek(_pos)

        return getattr(self, '_m_type_and_spacecraft', None)


