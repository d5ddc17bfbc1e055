# This is a generated file! Please edit source .ksy file and use kaitai-struct-compiler to rebuild
# type: ignore

import kaitaistruct
from kaitaistruct import KaitaiStruct, KaitaiStream, BytesIO
from . import ceos_record_header
from . import ers_wsc_product
from . import ceos_integer
from . import ceos_file_descriptor
from . import ers_wsc_file_label
from . import ers_wsc_file_clues


if getattr(kaitaistruct, 'API_VERSION', (0, 9)) < (0, 11):
    raise Exception("Incompatible Kaitai Struct Python API: 0.11 or later is required, but you have %s" % (kaitaistruct.__version__))

class ErsWscData(KaitaiStruct):
    """The third of the four files of a tape. It has a file descriptor, followed by one
    record for each product. Parsing fails on the other three files. Load a compressed
    stream into memory first, because the parser seeks for each record.
    
    .. seealso::
       ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", tables 4.1 to 4.3
    """
    def __init__(self, _io, _parent=None, _root=None):
        super(ErsWscData, self).__init__(_io)
        self._parent = _parent
        self._root = _root or self
        self._read()

    def _read(self):
        self.records = []
        i = 0
        while not self._io.is_eof():
            self.records.append(ErsWscData.DataFileRecord(self._io, self, self._root))
            i += 1



    def _fetch_instances(self):
        pass
        for i in range(len(self.records)):
            pass
            self.records[i]._fetch_instances()


    class DataDescriptor(KaitaiStruct):
        """The specification states three different lengths for this record: 360, 512 and
        16,968 bytes. It defines nothing after byte 360, so the grammar accepts all
        three.
        
        .. seealso::
           Tables 4.1 and 4.2
        """
        def __init__(self, _io, _parent=None, _root=None):
            super(ErsWscData.DataDescriptor, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            self.fixed = ceos_file_descriptor.CeosFileDescriptor(self._io)
            self._raw_num_data_records = self._io.read_bytes(6)
            _io__raw_num_data_records = KaitaiStream(BytesIO(self._raw_num_data_records))
            self.num_data_records = ceos_integer.CeosInteger(_io__raw_num_data_records)
            self._raw_len_data_record = self._io.read_bytes(6)
            _io__raw_len_data_record = KaitaiStream(BytesIO(self._raw_len_data_record))
            self.len_data_record = ceos_integer.CeosInteger(_io__raw_len_data_record)
            self.reserved1 = self._io.read_bytes(24)
            self._raw_num_records_per_product = self._io.read_bytes(4)
            _io__raw_num_records_per_product = KaitaiStream(BytesIO(self._raw_num_records_per_product))
            self.num_records_per_product = ceos_integer.CeosInteger(_io__raw_num_records_per_product)
            self._raw_len_product = self._io.read_bytes(8)
            _io__raw_len_product = KaitaiStream(BytesIO(self._raw_len_product))
            self.len_product = ceos_integer.CeosInteger(_io__raw_len_product)
            self.reserved2 = self._io.read_bytes(8)
            self._raw_num_lines = self._io.read_bytes(4)
            _io__raw_num_lines = KaitaiStream(BytesIO(self._raw_num_lines))
            self.num_lines = ceos_integer.CeosInteger(_io__raw_num_lines)
            self._raw_num_cells_per_line = self._io.read_bytes(4)
            _io__raw_num_cells_per_line = KaitaiStream(BytesIO(self._raw_num_cells_per_line))
            self.num_cells_per_line = ceos_integer.CeosInteger(_io__raw_num_cells_per_line)
            self.reserved3 = self._io.read_bytes(4)
            self._raw_len_line = self._io.read_bytes(6)
            _io__raw_len_line = KaitaiStream(BytesIO(self._raw_len_line))
            self.len_line = ceos_integer.CeosInteger(_io__raw_len_line)
            self._raw_len_cell = self._io.read_bytes(6)
            _io__raw_len_cell = KaitaiStream(BytesIO(self._raw_len_cell))
            self.len_cell = ceos_integer.CeosInteger(_io__raw_len_cell)
            self.reserved4 = self._io.read_bytes(8)
            self.interleaving = (KaitaiStream.bytes_strip_right(self._io.read_bytes(4), 32)).decode(u"ISO-8859-1")
            self._raw_len_mph = self._io.read_bytes(4)
            _io__raw_len_mph = KaitaiStream(BytesIO(self._raw_len_mph))
            self.len_mph = ceos_integer.CeosInteger(_io__raw_len_mph)
            self._raw_len_sph = self._io.read_bytes(4)
            _io__raw_len_sph = KaitaiStream(BytesIO(self._raw_len_sph))
            self.len_sph = ceos_integer.CeosInteger(_io__raw_len_sph)
            self.reserved5 = self._io.read_bytes(8)
            self._raw_reserved6 = self._io.read_bytes(4)
            _io__raw_reserved6 = KaitaiStream(BytesIO(self._raw_reserved6))
            self.reserved6 = ceos_integer.CeosInteger(_io__raw_reserved6)
            self._raw_reserved7 = self._io.read_bytes(4)
            _io__raw_reserved7 = KaitaiStream(BytesIO(self._raw_reserved7))
            self.reserved7 = ceos_integer.CeosInteger(_io__raw_reserved7)
            self.reserved8 = self._io.read_bytes_full()


        def _fetch_instances(self):
            pass
            self.fixed._fetch_instances()
            self.num_data_records._fetch_instances()
            self.len_data_record._fetch_instances()
            self.num_records_per_product._fetch_instances()
            self.len_product._fetch_instances()
            self.num_lines._fetch_instances()
            self.num_cells_per_line._fetch_instances()
            self.len_line._fetch_instances()
            self.len_cell._fetch_instances()
            self.len_mph._fetch_instances()
            self.len_sph._fetch_instances()
            self.reserved6._fetch_instances()
            self.reserved7._fetch_instances()


    class DataFileRecord(KaitaiStruct):
        """A record has a header and one of the other fields. The grammar does not use
        `switch-on` here, because the generated Java and Rust code cannot switch on an
        imported enum.
        """
        def __init__(self, _io, _parent=None, _root=None):
            super(ErsWscData.DataFileRecord, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            self.header = ceos_record_header.CeosRecordHeader(self._io)
            if self.header.is_file_descriptor:
                pass
                self.clues = ers_wsc_file_clues.ErsWscFileClues(self._io)

            if self.is_from_another_file:
                pass
                self.wrong_file = (self._io.read_bytes(0)).decode(u"ISO-8859-1")
                if not self.wrong_file == u"a data file; ers_wsc.ksy reads any file of a tape":
                    raise kaitaistruct.ValidationNotEqualError(u"a data file; ers_wsc.ksy reads any file of a tape", self.wrong_file, self._io, u"/types/data_file_record/seq/2")

            if self.header.is_file_descriptor:
                pass
                self._raw_descriptor = self._io.read_bytes(self.header.len_body)
                _io__raw_descriptor = KaitaiStream(BytesIO(self._raw_descriptor))
                self.descriptor = ErsWscData.DataDescriptor(_io__raw_descriptor, self, self._root)

            if  ((self.header.is_product) and ((self._io.size() - self._io.pos()) < self.header.len_body)) :
                pass
                self._raw_data_up_to_cut = self._io.read_bytes_full()
                _io__raw_data_up_to_cut = KaitaiStream(BytesIO(self._raw_data_up_to_cut))
                self.data_up_to_cut = ErsWscData.ProductRecord(_io__raw_data_up_to_cut, self, self._root)

            if self.header.is_product:
                pass
                self._raw_data = self._io.read_bytes(self.header.len_body)
                _io__raw_data = KaitaiStream(BytesIO(self._raw_data))
                self.data = ErsWscData.ProductRecord(_io__raw_data, self, self._root)

            if (not ( ((self.header.is_file_descriptor) or (self.header.is_product)) )):
                pass
                self.other = self._io.read_bytes(self.header.len_body)



        def _fetch_instances(self):
            pass
            self.header._fetch_instances()
            if self.header.is_file_descriptor:
                pass
                self.clues._fetch_instances()

            if self.is_from_another_file:
                pass

            if self.header.is_file_descriptor:
                pass
                self.descriptor._fetch_instances()

            if  ((self.header.is_product) and ((self._io.size() - self._io.pos()) < self.header.len_body)) :
                pass
                self.data_up_to_cut._fetch_instances()

            if self.header.is_product:
                pass
                self.data._fetch_instances()

            if (not ( ((self.header.is_file_descriptor) or (self.header.is_product)) )):
                pass

            _ = self.label
            if hasattr(self, '_m_label'):
                pass
                self._m_label._fetch_instances()


        @property
        def is_from_another_file(self):
            if hasattr(self, '_m_is_from_another_file'):
                return self._m_is_from_another_file

            self._m_is_from_another_file = (self.opens_another_file if self.header.is_file_descriptor else  ((self.header.is_volume_descriptor) or (self.header.is_file_pointer) or (self.header.is_catalogue) or (self.header.is_null_volume_descriptor)) )
            return getattr(self, '_m_is_from_another_file', None)

        @property
        def label(self):
            if hasattr(self, '_m_label'):
                return self._m_label

            if self.header.is_file_descriptor:
                pass
                _pos = self._io.pos()
                self._io.seek(self.clues.ofs_record)
                self._m_label = ers_wsc_file_label.ErsWscFileLabel(self._io)
                self._io.seek(_pos)

            return getattr(self, '_m_label', None)

        @property
        def opens_another_file(self):
            if hasattr(self, '_m_opens_another_file'):
                return self._m_opens_another_file

            if self.header.is_file_descriptor:
                pass
                self._m_opens_another_file = (False if self.label.is_data else self.clues.ahead.is_leader)

            return getattr(self, '_m_opens_another_file', None)


    class ProductRecord(KaitaiStruct):
        """
        .. seealso::
           Table 4.3
        """
        def __init__(self, _io, _parent=None, _root=None):
            super(ErsWscData.ProductRecord, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            self.reserved = self._io.read_bytes(8)
            self._raw_product = self._io.read_bytes(((self._io.size() - self._io.pos()) if (self._io.size() - self._io.pos()) < 16948 else 16948))
            _io__raw_product = KaitaiStream(BytesIO(self._raw_product))
            self.product = ers_wsc_product.ErsWscProduct(_io__raw_product)
            if (not (self._io.is_eof())):
                pass
                self.spare = self._io.read_bytes_full()



        def _fetch_instances(self):
            pass
            self.product._fetch_instances()
            if (not (self._io.is_eof())):
                pass




