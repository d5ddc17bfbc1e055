# This is a generated file! Please edit source .ksy file and use kaitai-struct-compiler to rebuild
# type: ignore

import kaitaistruct
from kaitaistruct import KaitaiStruct, KaitaiStream, BytesIO
from . import ceos_record_header
from . import ceos_volume_descriptor


if getattr(kaitaistruct, 'API_VERSION', (0, 9)) < (0, 11):
    raise Exception("Incompatible Kaitai Struct Python API: 0.11 or later is required, but you have %s" % (kaitaistruct.__version__))

class ErsWscNullVolume(KaitaiStruct):
    """The last of the four files of a tape. It has one record, which marks the end of the
    tape. Parsing fails on the other three files.
    
    .. seealso::
       ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", table 5.1
    """
    def __init__(self, _io, _parent=None, _root=None):
        super(ErsWscNullVolume, self).__init__(_io)
        self._parent = _parent
        self._root = _root or self
        self._read()

    def _read(self):
        self.header = ceos_record_header.CeosRecordHeader(self._io)
        if self.is_from_another_file:
            pass
            self.wrong_file = (self._io.read_bytes(0)).decode(u"ISO-8859-1")
            if not self.wrong_file == u"a null volume; ers_wsc.ksy reads any file of a tape":
                raise kaitaistruct.ValidationNotEqualError(u"a null volume; ers_wsc.ksy reads any file of a tape", self.wrong_file, self._io, u"/seq/1")

        self._raw_volume = self._io.read_bytes(self.header.len_body)
        _io__raw_volume = KaitaiStream(BytesIO(self._raw_volume))
        self.volume = ceos_volume_descriptor.CeosVolumeDescriptor(_io__raw_volume)


    def _fetch_instances(self):
        pass
        self.header._fetch_instances()
        if self.is_from_another_file:
            pass

        self.volume._fetch_instances()

    @property
    def is_from_another_file(self):
        if hasattr(self, '_m_is_from_another_file'):
            return self._m_is_from_another_file

        self._m_is_from_another_file =  ((self.header.is_volume_descriptor) or (self.header.is_file_pointer) or (self.header.is_file_descriptor) or (self.header.is_catalogue) or (self.header.is_product)) 
        return getattr(self, '_m_is_from_another_file', None)


