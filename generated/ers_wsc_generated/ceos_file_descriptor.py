# This is a generated file! Please edit source .ksy file and use kaitai-struct-compiler to rebuild
# type: ignore

import kaitaistruct
from kaitaistruct import KaitaiStruct, KaitaiStream, BytesIO
from . import ceos_integer


if getattr(kaitaistruct, 'API_VERSION', (0, 9)) < (0, 11):
    raise Exception("Incompatible Kaitai Struct Python API: 0.11 or later is required, but you have %s" % (kaitaistruct.__version__))

class CeosFileDescriptor(KaitaiStruct):
    """Bytes 13-180 of the first record of the leader file and of the data file. The
    specification defines some of these fields as constants, but their contents vary on
    real tapes, so the grammar does not check them.
    
    .. seealso::
       ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", tables 3.1 and 4.1
    """
    def __init__(self, _io, _parent=None, _root=None):
        super(CeosFileDescriptor, self).__init__(_io)
        self._parent = _parent
        self._root = _root or self
        self._read()

    def _read(self):
        self.ascii_flag = (KaitaiStream.bytes_strip_right(self._io.read_bytes(2), 32)).decode(u"ISO-8859-1")
        self.reserved1 = self._io.read_bytes(2)
        self.format_document = (KaitaiStream.bytes_strip_right(self._io.read_bytes(12), 32)).decode(u"ISO-8859-1")
        self.format_document_revision = (KaitaiStream.bytes_strip_right(self._io.read_bytes(2), 32)).decode(u"ISO-8859-1")
        self.file_design_revision = (KaitaiStream.bytes_strip_right(self._io.read_bytes(2), 32)).decode(u"ISO-8859-1")
        self.software_release = (KaitaiStream.bytes_strip_right(self._io.read_bytes(12), 32)).decode(u"ISO-8859-1")
        self._raw_file_number = self._io.read_bytes(4)
        _io__raw_file_number = KaitaiStream(BytesIO(self._raw_file_number))
        self.file_number = ceos_integer.CeosInteger(_io__raw_file_number)
        self.file_name = (KaitaiStream.bytes_strip_right(self._io.read_bytes(16), 32)).decode(u"ISO-8859-1")
        self.sequence_number_flag = (KaitaiStream.bytes_strip_right(self._io.read_bytes(4), 32)).decode(u"ISO-8859-1")
        self._raw_sequence_number_position = self._io.read_bytes(8)
        _io__raw_sequence_number_position = KaitaiStream(BytesIO(self._raw_sequence_number_position))
        self.sequence_number_position = ceos_integer.CeosInteger(_io__raw_sequence_number_position)
        self._raw_len_sequence_number = self._io.read_bytes(4)
        _io__raw_len_sequence_number = KaitaiStream(BytesIO(self._raw_len_sequence_number))
        self.len_sequence_number = ceos_integer.CeosInteger(_io__raw_len_sequence_number)
        self.record_code_flag = (KaitaiStream.bytes_strip_right(self._io.read_bytes(4), 32)).decode(u"ISO-8859-1")
        self._raw_record_code_position = self._io.read_bytes(8)
        _io__raw_record_code_position = KaitaiStream(BytesIO(self._raw_record_code_position))
        self.record_code_position = ceos_integer.CeosInteger(_io__raw_record_code_position)
        self._raw_len_record_code = self._io.read_bytes(4)
        _io__raw_len_record_code = KaitaiStream(BytesIO(self._raw_len_record_code))
        self.len_record_code = ceos_integer.CeosInteger(_io__raw_len_record_code)
        self.record_length_flag = (KaitaiStream.bytes_strip_right(self._io.read_bytes(4), 32)).decode(u"ISO-8859-1")
        self._raw_record_length_position = self._io.read_bytes(8)
        _io__raw_record_length_position = KaitaiStream(BytesIO(self._raw_record_length_position))
        self.record_length_position = ceos_integer.CeosInteger(_io__raw_record_length_position)
        self._raw_len_record_length = self._io.read_bytes(4)
        _io__raw_len_record_length = KaitaiStream(BytesIO(self._raw_len_record_length))
        self.len_record_length = ceos_integer.CeosInteger(_io__raw_len_record_length)
        self.reserved2 = self._io.read_bytes(68)


    def _fetch_instances(self):
        pass
        self.file_number._fetch_instances()
        self.sequence_number_position._fetch_instances()
        self.len_sequence_number._fetch_instances()
        self.record_code_position._fetch_instances()
        self.len_record_code._fetch_instances()
        self.record_length_position._fetch_instances()
        self.len_record_length._fetch_instances()


