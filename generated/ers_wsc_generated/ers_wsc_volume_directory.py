# This is a generated file! Please edit source .ksy file and use kaitai-struct-compiler to rebuild
# type: ignore

import kaitaistruct
from kaitaistruct import KaitaiStruct, KaitaiStream, BytesIO
from . import ceos_record_header
from . import ceos_volume_descriptor
from . import ceos_integer


if getattr(kaitaistruct, 'API_VERSION', (0, 9)) < (0, 11):
    raise Exception("Incompatible Kaitai Struct Python API: 0.11 or later is required, but you have %s" % (kaitaistruct.__version__))

class ErsWscVolumeDirectory(KaitaiStruct):
    """The first of the four files of a tape. It names the volume and points to the leader
    and the data file. Parsing fails on the other three files.
    
    .. seealso::
       ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", tables 2.1 to 2.3
    """
    def __init__(self, _io, _parent=None, _root=None):
        super(ErsWscVolumeDirectory, self).__init__(_io)
        self._parent = _parent
        self._root = _root or self
        self._read()

    def _read(self):
        self.records = []
        i = 0
        while not self._io.is_eof():
            self.records.append(ErsWscVolumeDirectory.DirectoryRecord(self._io, self, self._root))
            i += 1



    def _fetch_instances(self):
        pass
        for i in range(len(self.records)):
            pass
            self.records[i]._fetch_instances()


    class DirectoryRecord(KaitaiStruct):
        """A record has a header and exactly one of the other fields. The grammar does not
        use `switch-on` here, because the generated Java and Rust code cannot switch on
        an imported enum.
        """
        def __init__(self, _io, _parent=None, _root=None):
            super(ErsWscVolumeDirectory.DirectoryRecord, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            self.header = ceos_record_header.CeosRecordHeader(self._io)
            if self.is_from_another_file:
                pass
                self.wrong_file = (self._io.read_bytes(0)).decode(u"ISO-8859-1")
                if not self.wrong_file == u"a volume directory; ers_wsc.ksy reads any file of a tape":
                    raise kaitaistruct.ValidationNotEqualError(u"a volume directory; ers_wsc.ksy reads any file of a tape", self.wrong_file, self._io, u"/types/directory_record/seq/1")

            if self.header.is_volume_descriptor:
                pass
                self._raw_volume = self._io.read_bytes(self.header.len_body)
                _io__raw_volume = KaitaiStream(BytesIO(self._raw_volume))
                self.volume = ceos_volume_descriptor.CeosVolumeDescriptor(_io__raw_volume)

            if self.header.is_file_pointer:
                pass
                self._raw_pointer = self._io.read_bytes(self.header.len_body)
                _io__raw_pointer = KaitaiStream(BytesIO(self._raw_pointer))
                self.pointer = ErsWscVolumeDirectory.FilePointer(_io__raw_pointer, self, self._root)

            if (not ( ((self.header.is_volume_descriptor) or (self.header.is_file_pointer)) )):
                pass
                self.other = self._io.read_bytes(self.header.len_body)



        def _fetch_instances(self):
            pass
            self.header._fetch_instances()
            if self.is_from_another_file:
                pass

            if self.header.is_volume_descriptor:
                pass
                self.volume._fetch_instances()

            if self.header.is_file_pointer:
                pass
                self.pointer._fetch_instances()

            if (not ( ((self.header.is_volume_descriptor) or (self.header.is_file_pointer)) )):
                pass


        @property
        def is_from_another_file(self):
            if hasattr(self, '_m_is_from_another_file'):
                return self._m_is_from_another_file

            self._m_is_from_another_file =  ((self.header.is_file_descriptor) or (self.header.is_catalogue) or (self.header.is_product) or (self.header.is_null_volume_descriptor)) 
            return getattr(self, '_m_is_from_another_file', None)


    class FilePointer(KaitaiStruct):
        """The volume directory's description of one of the other files.
        
        .. seealso::
           Tables 2.2 and 2.3
        """
        def __init__(self, _io, _parent=None, _root=None):
            super(ErsWscVolumeDirectory.FilePointer, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            self.ascii_flag = (KaitaiStream.bytes_strip_right(self._io.read_bytes(2), 32)).decode(u"ISO-8859-1")
            self.reserved1 = self._io.read_bytes(2)
            self._raw_file_number = self._io.read_bytes(4)
            _io__raw_file_number = KaitaiStream(BytesIO(self._raw_file_number))
            self.file_number = ceos_integer.CeosInteger(_io__raw_file_number)
            self.file_name = (KaitaiStream.bytes_strip_right(self._io.read_bytes(16), 32)).decode(u"ISO-8859-1")
            self.file_class = (KaitaiStream.bytes_strip_right(self._io.read_bytes(28), 32)).decode(u"ISO-8859-1")
            self.file_class_code = (KaitaiStream.bytes_strip_right(self._io.read_bytes(4), 32)).decode(u"ISO-8859-1")
            self.data_type = (KaitaiStream.bytes_strip_right(self._io.read_bytes(28), 32)).decode(u"ISO-8859-1")
            self.data_type_code = (KaitaiStream.bytes_strip_right(self._io.read_bytes(4), 32)).decode(u"ISO-8859-1")
            self._raw_num_records = self._io.read_bytes(8)
            _io__raw_num_records = KaitaiStream(BytesIO(self._raw_num_records))
            self.num_records = ceos_integer.CeosInteger(_io__raw_num_records)
            self._raw_len_first_record = self._io.read_bytes(8)
            _io__raw_len_first_record = KaitaiStream(BytesIO(self._raw_len_first_record))
            self.len_first_record = ceos_integer.CeosInteger(_io__raw_len_first_record)
            self._raw_len_longest_record = self._io.read_bytes(8)
            _io__raw_len_longest_record = KaitaiStream(BytesIO(self._raw_len_longest_record))
            self.len_longest_record = ceos_integer.CeosInteger(_io__raw_len_longest_record)
            self.record_length_type = (KaitaiStream.bytes_strip_right(self._io.read_bytes(12), 32)).decode(u"ISO-8859-1")
            self.record_length_type_code = (KaitaiStream.bytes_strip_right(self._io.read_bytes(4), 32)).decode(u"ISO-8859-1")
            self._raw_first_physical_volume = self._io.read_bytes(2)
            _io__raw_first_physical_volume = KaitaiStream(BytesIO(self._raw_first_physical_volume))
            self.first_physical_volume = ceos_integer.CeosInteger(_io__raw_first_physical_volume)
            self._raw_last_physical_volume = self._io.read_bytes(2)
            _io__raw_last_physical_volume = KaitaiStream(BytesIO(self._raw_last_physical_volume))
            self.last_physical_volume = ceos_integer.CeosInteger(_io__raw_last_physical_volume)
            self._raw_first_record_number = self._io.read_bytes(8)
            _io__raw_first_record_number = KaitaiStream(BytesIO(self._raw_first_record_number))
            self.first_record_number = ceos_integer.CeosInteger(_io__raw_first_record_number)
            self._raw_last_record_number = self._io.read_bytes(8)
            _io__raw_last_record_number = KaitaiStream(BytesIO(self._raw_last_record_number))
            self.last_record_number = ceos_integer.CeosInteger(_io__raw_last_record_number)
            self.reserved2 = self._io.read_bytes(100)
            self.local_use = (KaitaiStream.bytes_strip_right(self._io.read_bytes(100), 32)).decode(u"ISO-8859-1")


        def _fetch_instances(self):
            pass
            self.file_number._fetch_instances()
            self.num_records._fetch_instances()
            self.len_first_record._fetch_instances()
            self.len_longest_record._fetch_instances()
            self.first_physical_volume._fetch_instances()
            self.last_physical_volume._fetch_instances()
            self.first_record_number._fetch_instances()
            self.last_record_number._fetch_instances()



