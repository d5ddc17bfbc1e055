# This is a generated file! Please edit source .ksy file and use kaitai-struct-compiler to rebuild
# type: ignore

import kaitaistruct
from kaitaistruct import KaitaiStruct, KaitaiStream, BytesIO
from . import ceos_record_header
from . import ceos_file_descriptor


if getattr(kaitaistruct, 'API_VERSION', (0, 9)) < (0, 11):
    raise Exception("Incompatible Kaitai Struct Python API: 0.11 or later is required, but you have %s" % (kaitaistruct.__version__))

class ErsWscFileClues(KaitaiStruct):
    """A look-ahead that is placed after the header of a file descriptor, and finds out
    whether the file is a leader or a data file. The header is the same in both files,
    so the kind of the next record decides. If that kind is unknown, or if the tape has
    no products, the file name in the descriptor decides, and after that the file
    number. If none of these identifies the file, `is_leader` and `is_data` are both
    false.
    
    A parser needs this look-ahead only if `ers_wsc_file_label` does not identify the
    file. In the Web IDE, clicking a byte that the look-ahead has read no longer selects
    the field that the byte belongs to.
    """
    def __init__(self, _io, _parent=None, _root=None):
        super(ErsWscFileClues, self).__init__(_io)
        self._parent = _parent
        self._root = _root or self
        self._read()

    def _read(self):
        if self.ofs_record < 0:
            pass
            self.mark = self._io.read_bytes(0)



    def _fetch_instances(self):
        pass
        if self.ofs_record < 0:
            pass

        _ = self.ahead
        if hasattr(self, '_m_ahead'):
            pass
            self._m_ahead._fetch_instances()


    class DescriptorClues(KaitaiStruct):
        def __init__(self, _io, _parent=None, _root=None):
            super(ErsWscFileClues.DescriptorClues, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            self.fixed = ceos_file_descriptor.CeosFileDescriptor(self._io)


        def _fetch_instances(self):
            pass
            self.fixed._fetch_instances()
            _ = self.name_ending
            if hasattr(self, '_m_name_ending'):
                pass


        @property
        def file_number(self):
            if hasattr(self, '_m_file_number'):
                return self._m_file_number

            self._m_file_number = (self.fixed.file_number.value if self.fixed.file_number.has_value else 0)
            return getattr(self, '_m_file_number', None)

        @property
        def is_named_data(self):
            """True if the name ends in TOP, in upper or lower case."""
            if hasattr(self, '_m_is_named_data'):
                return self._m_is_named_data

            self._m_is_named_data = self.name_ending & 6250335 == 5525328
            return getattr(self, '_m_is_named_data', None)

        @property
        def is_named_leader(self):
            """True if the name ends in LEAD, in upper or lower case."""
            if hasattr(self, '_m_is_named_leader'):
                return self._m_is_named_leader

            self._m_is_named_leader = self.name_ending & 1600085855 == 1279607108
            return getattr(self, '_m_is_named_leader', None)

        @property
        def name_ending(self):
            """The last four bytes of `fixed.file_name`. Using `substring` would fail on a
            short name in Java, and on an unexpected byte in Rust.
            """
            if hasattr(self, '_m_name_ending'):
                return self._m_name_ending

            _pos = self._io.pos()
            self._io.seek(48)
            self._m_name_ending = self._io.read_u4be()
            self._io.seek(_pos)
            return getattr(self, '_m_name_ending', None)

        @property
        def says_data(self):
            if hasattr(self, '_m_says_data'):
                return self._m_says_data

            self._m_says_data =  ((self.is_named_data) or ( ((self.file_number == 2) and ((not (self.is_named_leader)))) )) 
            return getattr(self, '_m_says_data', None)

        @property
        def says_leader(self):
            if hasattr(self, '_m_says_leader'):
                return self._m_says_leader

            self._m_says_leader =  ((self.is_named_leader) or ( ((self.file_number == 1) and ((not (self.is_named_data)))) )) 
            return getattr(self, '_m_says_leader', None)


    class OpeningRecords(KaitaiStruct):
        def __init__(self, _io, _parent=None, _root=None):
            super(ErsWscFileClues.OpeningRecords, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            self.header = ceos_record_header.CeosRecordHeader(self._io)
            self._raw_descriptor = self._io.read_bytes(self.header.len_body)
            _io__raw_descriptor = KaitaiStream(BytesIO(self._raw_descriptor))
            self.descriptor = ErsWscFileClues.DescriptorClues(_io__raw_descriptor, self, self._root)
            self._raw_next_record = self._io.read_bytes((0 if (self._io.size() - self._io.pos()) < 8 else 8))
            _io__raw_next_record = KaitaiStream(BytesIO(self._raw_next_record))
            self.next_record = ErsWscFileClues.RecordClues(_io__raw_next_record, self, self._root)


        def _fetch_instances(self):
            pass
            self.header._fetch_instances()
            self.descriptor._fetch_instances()
            self.next_record._fetch_instances()

        @property
        def is_data(self):
            if hasattr(self, '_m_is_data'):
                return self._m_is_data

            self._m_is_data = (self.next_record.is_product if self.next_record.is_telling else self.descriptor.says_data)
            return getattr(self, '_m_is_data', None)

        @property
        def is_leader(self):
            if hasattr(self, '_m_is_leader'):
                return self._m_is_leader

            self._m_is_leader = (self.next_record.is_catalogue if self.next_record.is_telling else self.descriptor.says_leader)
            return getattr(self, '_m_is_leader', None)


    class RecordClues(KaitaiStruct):
        """The start of the next record, which is empty at the end of a file. This is not a
        `ceos_record_header`, because that type would fail on padding before a viewer
        could show the descriptor.
        """
        def __init__(self, _io, _parent=None, _root=None):
            super(ErsWscFileClues.RecordClues, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            if (not (self._io.is_eof())):
                pass
                self.sequence_number = self._io.read_u4be()

            if (not (self._io.is_eof())):
                pass
                self.kind = KaitaiStream.resolve_enum(ceos_record_header.CeosRecordHeader.RecordKind, self._io.read_u4be())



        def _fetch_instances(self):
            pass
            if (not (self._io.is_eof())):
                pass

            if (not (self._io.is_eof())):
                pass


        @property
        def is_catalogue(self):
            if hasattr(self, '_m_is_catalogue'):
                return self._m_is_catalogue

            self._m_is_catalogue =  ((self._io.size() != 0) and (self.kind == ceos_record_header.CeosRecordHeader.RecordKind.catalogue)) 
            return getattr(self, '_m_is_catalogue', None)

        @property
        def is_product(self):
            if hasattr(self, '_m_is_product'):
                return self._m_is_product

            self._m_is_product =  ((self._io.size() != 0) and (self.kind == ceos_record_header.CeosRecordHeader.RecordKind.product)) 
            return getattr(self, '_m_is_product', None)

        @property
        def is_telling(self):
            if hasattr(self, '_m_is_telling'):
                return self._m_is_telling

            self._m_is_telling =  ((self.is_catalogue) or (self.is_product)) 
            return getattr(self, '_m_is_telling', None)


    @property
    def ahead(self):
        if hasattr(self, '_m_ahead'):
            return self._m_ahead

        _pos = self._io.pos()
        self._io.seek(self.ofs_record)
        self._m_ahead = ErsWscFileClues.OpeningRecords(self._io, self, self._root)
        self._io.seek(_pos)
        return getattr(self, '_m_ahead', None)

    @property
    def ofs_record(self):
        """The offset at which the record starts. This instance is in a type of size zero
        because, in the generated Rust code, `_io.pos` in an instance is always the
        position where its type starts.
        """
        if hasattr(self, '_m_ofs_record'):
            return self._m_ofs_record

        self._m_ofs_record = self._io.pos() - 12
        return getattr(self, '_m_ofs_record', None)


