# This is a generated file! Please edit source .ksy file and use kaitai-struct-compiler to rebuild
# type: ignore

import kaitaistruct
from kaitaistruct import KaitaiStruct, KaitaiStream, BytesIO
from . import ceos_integer


if getattr(kaitaistruct, 'API_VERSION', (0, 9)) < (0, 11):
    raise Exception("Incompatible Kaitai Struct Python API: 0.11 or later is required, but you have %s" % (kaitaistruct.__version__))

class ErsWscFileLabel(KaitaiStruct):
    """The file number and the record length, which are at the same positions in the
    descriptors of the leader and the data file. If the two numbers do not identify the
    same file, `ers_wsc_file_clues` decides.
    
    .. seealso::
       ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", tables 3.1, 3.2, 4.1 and 4.2
    """
    def __init__(self, _io, _parent=None, _root=None):
        super(ErsWscFileLabel, self).__init__(_io)
        self._parent = _parent
        self._root = _root or self
        self._read()

    def _read(self):
        self.skipped1 = self._io.read_bytes(44)
        self._raw_file_number = self._io.read_bytes(4)
        _io__raw_file_number = KaitaiStream(BytesIO(self._raw_file_number))
        self.file_number = ceos_integer.CeosInteger(_io__raw_file_number)
        self.skipped2 = self._io.read_bytes(138)
        self._raw_len_record = self._io.read_bytes(6)
        _io__raw_len_record = KaitaiStream(BytesIO(self._raw_len_record))
        self.len_record = ceos_integer.CeosInteger(_io__raw_len_record)


    def _fetch_instances(self):
        pass
        self.file_number._fetch_instances()
        self.len_record._fetch_instances()

    @property
    def has_numbers(self):
        if hasattr(self, '_m_has_numbers'):
            return self._m_has_numbers

        self._m_has_numbers =  ((self.file_number.has_value) and (self.len_record.has_value)) 
        return getattr(self, '_m_has_numbers', None)

    @property
    def is_data(self):
        if hasattr(self, '_m_is_data'):
            return self._m_is_data

        self._m_is_data = ( ((self.file_number.value == 2) and (self.len_record.value == 16968))  if self.has_numbers else False)
        return getattr(self, '_m_is_data', None)

    @property
    def is_leader(self):
        if hasattr(self, '_m_is_leader'):
            return self._m_is_leader

        self._m_is_leader = ( ((self.file_number.value == 1) and (self.len_record.value == 1660))  if self.has_numbers else False)
        return getattr(self, '_m_is_leader', None)


