# This is a generated file! Please edit source .ksy file and use kaitai-struct-compiler to rebuild
# type: ignore

import kaitaistruct
from kaitaistruct import KaitaiStruct, KaitaiStream, BytesIO
from . import ceos_integer


if getattr(kaitaistruct, 'API_VERSION', (0, 9)) < (0, 11):
    raise Exception("Incompatible Kaitai Struct Python API: 0.11 or later is required, but you have %s" % (kaitaistruct.__version__))

class CeosVolumeDescriptor(KaitaiStruct):
    """Body of the first record of a volume directory. The null volume descriptor, which is
    the last record of a tape, has the same layout.
    
    .. seealso::
       ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", tables 2.1 and 5.1
    """
    def __init__(self, _io, _parent=None, _root=None):
        super(CeosVolumeDescriptor, self).__init__(_io)
        self._parent = _parent
        self._root = _root or self
        self._read()

    def _read(self):
        self.ascii_flag = (KaitaiStream.bytes_strip_right(self._io.read_bytes(2), 32)).decode(u"ISO-8859-1")
        self.reserved1 = self._io.read_bytes(2)
        self.format_document = (KaitaiStream.bytes_strip_right(self._io.read_bytes(12), 32)).decode(u"ISO-8859-1")
        self.format_document_revision = (KaitaiStream.bytes_strip_right(self._io.read_bytes(2), 32)).decode(u"ISO-8859-1")
        self.record_format_revision = (KaitaiStream.bytes_strip_right(self._io.read_bytes(2), 32)).decode(u"ISO-8859-1")
        self.software_release = (KaitaiStream.bytes_strip_right(self._io.read_bytes(12), 32)).decode(u"ISO-8859-1")
        self.physical_volume_id = (KaitaiStream.bytes_strip_right(self._io.read_bytes(16), 32)).decode(u"ISO-8859-1")
        self.logical_volume_id = (KaitaiStream.bytes_strip_right(self._io.read_bytes(16), 32)).decode(u"ISO-8859-1")
        self.volume_set_id = (KaitaiStream.bytes_strip_right(self._io.read_bytes(16), 32)).decode(u"ISO-8859-1")
        self._raw_num_physical_volumes = self._io.read_bytes(2)
        _io__raw_num_physical_volumes = KaitaiStream(BytesIO(self._raw_num_physical_volumes))
        self.num_physical_volumes = ceos_integer.CeosInteger(_io__raw_num_physical_volumes)
        self._raw_first_physical_volume = self._io.read_bytes(2)
        _io__raw_first_physical_volume = KaitaiStream(BytesIO(self._raw_first_physical_volume))
        self.first_physical_volume = ceos_integer.CeosInteger(_io__raw_first_physical_volume)
        self._raw_last_physical_volume = self._io.read_bytes(2)
        _io__raw_last_physical_volume = KaitaiStream(BytesIO(self._raw_last_physical_volume))
        self.last_physical_volume = ceos_integer.CeosInteger(_io__raw_last_physical_volume)
        self._raw_this_physical_volume = self._io.read_bytes(2)
        _io__raw_this_physical_volume = KaitaiStream(BytesIO(self._raw_this_physical_volume))
        self.this_physical_volume = ceos_integer.CeosInteger(_io__raw_this_physical_volume)
        self._raw_first_file_number = self._io.read_bytes(4)
        _io__raw_first_file_number = KaitaiStream(BytesIO(self._raw_first_file_number))
        self.first_file_number = ceos_integer.CeosInteger(_io__raw_first_file_number)
        self._raw_logical_volume_in_set = self._io.read_bytes(4)
        _io__raw_logical_volume_in_set = KaitaiStream(BytesIO(self._raw_logical_volume_in_set))
        self.logical_volume_in_set = ceos_integer.CeosInteger(_io__raw_logical_volume_in_set)
        self._raw_logical_volume_in_physical_volume = self._io.read_bytes(4)
        _io__raw_logical_volume_in_physical_volume = KaitaiStream(BytesIO(self._raw_logical_volume_in_physical_volume))
        self.logical_volume_in_physical_volume = ceos_integer.CeosInteger(_io__raw_logical_volume_in_physical_volume)
        self.creation_date = (self._io.read_bytes(8)).decode(u"ISO-8859-1")
        self.creation_time = (self._io.read_bytes(8)).decode(u"ISO-8859-1")
        self.country = (KaitaiStream.bytes_strip_right(self._io.read_bytes(12), 32)).decode(u"ISO-8859-1")
        self.agency = (KaitaiStream.bytes_strip_right(self._io.read_bytes(8), 32)).decode(u"ISO-8859-1")
        self.facility = (KaitaiStream.bytes_strip_right(self._io.read_bytes(12), 32)).decode(u"ISO-8859-1")
        self._raw_num_file_pointers = self._io.read_bytes(4)
        _io__raw_num_file_pointers = KaitaiStream(BytesIO(self._raw_num_file_pointers))
        self.num_file_pointers = ceos_integer.CeosInteger(_io__raw_num_file_pointers)
        self._raw_num_records = self._io.read_bytes(4)
        _io__raw_num_records = KaitaiStream(BytesIO(self._raw_num_records))
        self.num_records = ceos_integer.CeosInteger(_io__raw_num_records)
        self.reserved2 = self._io.read_bytes(92)
        self.local_use = (KaitaiStream.bytes_strip_right(self._io.read_bytes(100), 32)).decode(u"ISO-8859-1")


    def _fetch_instances(self):
        pass
        self.num_physical_volumes._fetch_instances()
        self.first_physical_volume._fetch_instances()
        self.last_physical_volume._fetch_instances()
        self.this_physical_volume._fetch_instances()
        self.first_file_number._fetch_instances()
        self.logical_volume_in_set._fetch_instances()
        self.logical_volume_in_physical_volume._fetch_instances()
        self.num_file_pointers._fetch_instances()
        self.num_records._fetch_instances()

    @property
    def created(self):
        """Creation date and time. The specification calls the last two digits
        deci-seconds. We assume that they are hundredths of a second, because there are
        two digits.
        """
        if hasattr(self, '_m_created'):
            return self._m_created

        self._m_created = self.creation_date + self.creation_time
        return getattr(self, '_m_created', None)


