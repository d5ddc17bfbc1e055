# This is a generated file! Please edit source .ksy file and use kaitai-struct-compiler to rebuild
# type: ignore

import kaitaistruct
from kaitaistruct import KaitaiStruct, KaitaiStream, BytesIO
from . import ceos_record_header
from . import ers_wsc_cell
from enum import IntEnum


if getattr(kaitaistruct, 'API_VERSION', (0, 9)) < (0, 11):
    raise Exception("Incompatible Kaitai Struct Python API: 0.11 or later is required, but you have %s" % (kaitaistruct.__version__))

class ErsWscProduct(KaitaiStruct):
    """One product, which holds the ocean winds of an area of 500 km by 500 km. It consists
    of a main product header (MPH), a specific product header (SPH) and 19 rows of 19
    cells. In a tape's data file, a product fills a record from byte 21 onwards. A
    product can also be bare, with no record around it, and is then 16,948 bytes long.
    As in the specification, the byte positions here count from the start of the record,
    whose layout was defined by the Committee on Earth Observation Satellites (CEOS).
    
    The specification does not state a byte order, and ESA products occur in both
    orders. The parser therefore detects the order from the sizes in the MPH.
    
    The parser reads one product, from the current position of its stream. It leaves the
    stream positioned after the headers and reads the cells on demand, so keep the
    stream open. To read the next product, seek to 16,948 bytes after the start of this
    product.
    
    .. seealso::
       ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", table 4.3
    
    
    .. seealso::
       ESA's description of the MPH - https://earth.eo.esa.int/pcs/ers/cyclones/prod_especif.html
    """

    class ProductType(IntEnum):
        wind = 8
        instrument_headers = 18

    class Spacecraft(IntEnum):
        ers_1 = 1
        ers_2 = 2

    class StationCode(IntEnum):
        kiruna = 1
        fucino = 2
        maspalomas = 3
        gatineau = 4
        frascati = 5
        prince_albert = 6
    def __init__(self, _io, _parent=None, _root=None):
        super(ErsWscProduct, self).__init__(_io)
        self._parent = _parent
        self._root = _root or self
        self._read()

    def _read(self):
        if self.ofs_cells < 0:
            pass
            self.mark = self._io.read_bytes(0)

        self.mph = ErsWscProduct.MainProductHeader(self.is_little_endian, self._io, self, self._root)
        if  (((not (self.is_wind))) and (self.is_ceos_file)) :
            pass
            self.wrong_file = (self._io.read_bytes(0)).decode(u"ISO-8859-1")
            if not self.wrong_file == u"a bare product; ers_wsc.ksy reads any file of a tape":
                raise kaitaistruct.ValidationNotEqualError(u"a bare product; ers_wsc.ksy reads any file of a tape", self.wrong_file, self._io, u"/seq/2")

        if self.is_wind:
            pass
            self.sph = ErsWscProduct.SpecificProductHeader(self.is_little_endian, self._io, self, self._root)



    def _fetch_instances(self):
        pass
        if self.ofs_cells < 0:
            pass

        self.mph._fetch_instances()
        if  (((not (self.is_wind))) and (self.is_ceos_file)) :
            pass

        if self.is_wind:
            pass
            self.sph._fetch_instances()

        _ = self.as_ceos_record
        if hasattr(self, '_m_as_ceos_record'):
            pass
            self._m_as_ceos_record._fetch_instances()

        _ = self.cells
        if hasattr(self, '_m_cells'):
            pass
            for i in range(len(self._m_cells)):
                pass
                self._m_cells[i]._fetch_instances()


        _ = self.len_sph_as_little_endian
        if hasattr(self, '_m_len_sph_as_little_endian'):
            pass

        _ = self.sizes_ahead
        if hasattr(self, '_m_sizes_ahead'):
            pass
            self._m_sizes_ahead._fetch_instances()


    class InternalCalibration(KaitaiStruct):
        """The internal calibration level monitoring factor of one beam."""
        def __init__(self, is_little_endian, _io, _parent=None, _root=None):
            super(ErsWscProduct.InternalCalibration, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self.is_little_endian = is_little_endian
            self._read()

        def _read(self):
            _on = self.is_little_endian
            if _on == True:
                pass
                self._is_le = True
            elif _on == False:
                pass
                self._is_le = False
            if not hasattr(self, '_is_le'):
                raise kaitaistruct.UndecidedEndiannessError("/types/internal_calibration")
            elif self._is_le == True:
                self._read_le()
            elif self._is_le == False:
                self._read_be()

        def _read_le(self):
            self.level_raw = self._io.read_s4le()

        def _read_be(self):
            self.level_raw = self._io.read_s4be()


        def _fetch_instances(self):
            pass

        @property
        def has_level(self):
            if hasattr(self, '_m_has_level'):
                return self._m_has_level

            self._m_has_level = self.level_raw != -2
            return getattr(self, '_m_has_level', None)

        @property
        def level(self):
            if hasattr(self, '_m_level'):
                return self._m_level

            if self.has_level:
                pass
                self._m_level = self.level_raw / 1000.0

            return getattr(self, '_m_level', None)


    class LittleEndianSizes(KaitaiStruct):
        """The sizes in the MPH, read as little-endian to test whether that byte order is
        correct.
        """
        def __init__(self, _io, _parent=None, _root=None):
            super(ErsWscProduct.LittleEndianSizes, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            self.len_sph = self._io.read_u4le()
            self.num_cells = self._io.read_u4le()
            self.len_cell = self._io.read_u4le()


        def _fetch_instances(self):
            pass

        @property
        def is_little_endian(self):
            """The first size that is not 0 decides the byte order. A size is below 65,536,
            and the wrong byte order would make it larger. If all three sizes are 0, we
            assume big-endian.
            """
            if hasattr(self, '_m_is_little_endian'):
                return self._m_is_little_endian

            self._m_is_little_endian = (self.len_sph >> 16 == 0 if self.len_sph != 0 else (self.num_cells >> 16 == 0 if self.num_cells != 0 else  ((self.len_cell != 0) and (self.len_cell >> 16 == 0)) ))
            return getattr(self, '_m_is_little_endian', None)


    class MainProductHeader(KaitaiStruct):
        """The main product header (MPH), which all ERS fast delivery products share."""
        def __init__(self, is_little_endian, _io, _parent=None, _root=None):
            super(ErsWscProduct.MainProductHeader, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self.is_little_endian = is_little_endian
            self._read()

        def _read(self):
            _on = self.is_little_endian
            if _on == True:
                pass
                self._is_le = True
            elif _on == False:
                pass
                self._is_le = False
            if not hasattr(self, '_is_le'):
                raise kaitaistruct.UndecidedEndiannessError("/types/main_product_header")
            elif self._is_le == True:
                self._read_le()
            elif self._is_le == False:
                self._read_be()

        def _read_le(self):
            self.product_id = self._io.read_bytes(17)
            self.product_type = KaitaiStream.resolve_enum(ErsWscProduct.ProductType, self._io.read_u1())
            self.spacecraft = KaitaiStream.resolve_enum(ErsWscProduct.Spacecraft, self._io.read_u1())
            self.start_time = (KaitaiStream.bytes_strip_right(self._io.read_bytes(24), 32)).decode(u"ISO-8859-1")
            self.station_code = KaitaiStream.resolve_enum(ErsWscProduct.StationCode, self._io.read_u1())
            self.confidence = self._io.read_u2le()
            self.generation_time = (KaitaiStream.bytes_strip_right(self._io.read_bytes(24), 32)).decode(u"ISO-8859-1")
            self.len_sph = self._io.read_u4le()
            if not self.len_sph == (166 if self.product_type == ErsWscProduct.ProductType.wind else self.len_sph):
                raise kaitaistruct.ValidationNotEqualError((166 if self.product_type == ErsWscProduct.ProductType.wind else self.len_sph), self.len_sph, self._io, u"/types/main_product_header/seq/7")
            self.num_cells = self._io.read_u4le()
            if not self.num_cells == (361 if self.product_type == ErsWscProduct.ProductType.wind else self.num_cells):
                raise kaitaistruct.ValidationNotEqualError((361 if self.product_type == ErsWscProduct.ProductType.wind else self.num_cells), self.num_cells, self._io, u"/types/main_product_header/seq/8")
            self.len_cell = self._io.read_u4le()
            if not self.len_cell == (46 if self.product_type == ErsWscProduct.ProductType.wind else self.len_cell):
                raise kaitaistruct.ValidationNotEqualError((46 if self.product_type == ErsWscProduct.ProductType.wind else self.len_cell), self.len_cell, self._io, u"/types/main_product_header/seq/9")
            self.subsystem = self._io.read_u1()
            self.obrc_flag = self._io.read_u1()
            self.reference_time = (KaitaiStream.bytes_strip_right(self._io.read_bytes(24), 32)).decode(u"ISO-8859-1")
            self.reference_clock = self._io.read_u4le()
            self.clock_step = self._io.read_u4le()
            self.software_version = []
            for i in range(4):
                self.software_version.append(self._io.read_s2le())

            self.threshold_table_version = self._io.read_u2le()
            self.reserved = self._io.read_u2le()
            self.ascending_node_time = (KaitaiStream.bytes_strip_right(self._io.read_bytes(24), 32)).decode(u"ISO-8859-1")
            self.state_vector = ErsWscProduct.StateVector(self.is_little_endian, self._io, self, self._root)

        def _read_be(self):
            self.product_id = self._io.read_bytes(17)
            self.product_type = KaitaiStream.resolve_enum(ErsWscProduct.ProductType, self._io.read_u1())
            self.spacecraft = KaitaiStream.resolve_enum(ErsWscProduct.Spacecraft, self._io.read_u1())
            self.start_time = (KaitaiStream.bytes_strip_right(self._io.read_bytes(24), 32)).decode(u"ISO-8859-1")
            self.station_code = KaitaiStream.resolve_enum(ErsWscProduct.StationCode, self._io.read_u1())
            self.confidence = self._io.read_u2be()
            self.generation_time = (KaitaiStream.bytes_strip_right(self._io.read_bytes(24), 32)).decode(u"ISO-8859-1")
            self.len_sph = self._io.read_u4be()
            if not self.len_sph == (166 if self.product_type == ErsWscProduct.ProductType.wind else self.len_sph):
                raise kaitaistruct.ValidationNotEqualError((166 if self.product_type == ErsWscProduct.ProductType.wind else self.len_sph), self.len_sph, self._io, u"/types/main_product_header/seq/7")
            self.num_cells = self._io.read_u4be()
            if not self.num_cells == (361 if self.product_type == ErsWscProduct.ProductType.wind else self.num_cells):
                raise kaitaistruct.ValidationNotEqualError((361 if self.product_type == ErsWscProduct.ProductType.wind else self.num_cells), self.num_cells, self._io, u"/types/main_product_header/seq/8")
            self.len_cell = self._io.read_u4be()
            if not self.len_cell == (46 if self.product_type == ErsWscProduct.ProductType.wind else self.len_cell):
                raise kaitaistruct.ValidationNotEqualError((46 if self.product_type == ErsWscProduct.ProductType.wind else self.len_cell), self.len_cell, self._io, u"/types/main_product_header/seq/9")
            self.subsystem = self._io.read_u1()
            self.obrc_flag = self._io.read_u1()
            self.reference_time = (KaitaiStream.bytes_strip_right(self._io.read_bytes(24), 32)).decode(u"ISO-8859-1")
            self.reference_clock = self._io.read_u4be()
            self.clock_step = self._io.read_u4be()
            self.software_version = []
            for i in range(4):
                self.software_version.append(self._io.read_s2be())

            self.threshold_table_version = self._io.read_u2be()
            self.reserved = self._io.read_u2be()
            self.ascending_node_time = (KaitaiStream.bytes_strip_right(self._io.read_bytes(24), 32)).decode(u"ISO-8859-1")
            self.state_vector = ErsWscProduct.StateVector(self.is_little_endian, self._io, self, self._root)


        def _fetch_instances(self):
            pass
            for i in range(len(self.software_version)):
                pass

            self.state_vector._fetch_instances()


    class NoisePower(KaitaiStruct):
        """The mean noise power of one beam, in units of the analogue-to-digital converter
        (ADC).
        """
        def __init__(self, is_little_endian, _io, _parent=None, _root=None):
            super(ErsWscProduct.NoisePower, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self.is_little_endian = is_little_endian
            self._read()

        def _read(self):
            _on = self.is_little_endian
            if _on == True:
                pass
                self._is_le = True
            elif _on == False:
                pass
                self._is_le = False
            if not hasattr(self, '_is_le'):
                raise kaitaistruct.UndecidedEndiannessError("/types/noise_power")
            elif self._is_le == True:
                self._read_le()
            elif self._is_le == False:
                self._read_be()

        def _read_le(self):
            self.in_phase_raw = self._io.read_s4le()
            self.quadrature_raw = self._io.read_s4le()

        def _read_be(self):
            self.in_phase_raw = self._io.read_s4be()
            self.quadrature_raw = self._io.read_s4be()


        def _fetch_instances(self):
            pass

        @property
        def has_in_phase(self):
            if hasattr(self, '_m_has_in_phase'):
                return self._m_has_in_phase

            self._m_has_in_phase = self.in_phase_raw != -2
            return getattr(self, '_m_has_in_phase', None)

        @property
        def has_quadrature(self):
            if hasattr(self, '_m_has_quadrature'):
                return self._m_has_quadrature

            self._m_has_quadrature = self.quadrature_raw != -2
            return getattr(self, '_m_has_quadrature', None)

        @property
        def in_phase(self):
            if hasattr(self, '_m_in_phase'):
                return self._m_in_phase

            if self.has_in_phase:
                pass
                self._m_in_phase = self.in_phase_raw / 1000.0

            return getattr(self, '_m_in_phase', None)

        @property
        def quadrature(self):
            if hasattr(self, '_m_quadrature'):
                return self._m_quadrature

            if self.has_quadrature:
                pass
                self._m_quadrature = self.quadrature_raw / 1000.0

            return getattr(self, '_m_quadrature', None)


    class ParameterTableIds(KaitaiStruct):
        """The version of each processing table that was used. The specification identifies
        most tables only by a symbol. The field names here follow those symbols, and the
        documentation of each such field shows its symbol.
        """
        def __init__(self, is_little_endian, _io, _parent=None, _root=None):
            super(ErsWscProduct.ParameterTableIds, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self.is_little_endian = is_little_endian
            self._read()

        def _read(self):
            _on = self.is_little_endian
            if _on == True:
                pass
                self._is_le = True
            elif _on == False:
                pass
                self._is_le = False
            if not hasattr(self, '_is_le'):
                raise kaitaistruct.UndecidedEndiannessError("/types/parameter_table_ids")
            elif self._is_le == True:
                self._read_le()
            elif self._is_le == False:
                self._read_be()

        def _read_le(self):
            self.global_threshold = self._io.read_u2le()
            self.static_parameters = self._io.read_u2le()
            self.dynamic_parameters = self._io.read_u2le()
            self.f_r = self._io.read_u2le()
            self.t_orbit_ref_d = self._io.read_u2le()
            self.unnamed_fore = self._io.read_u2le()
            self.unnamed_mid = self._io.read_u2le()
            self.unnamed_aft = self._io.read_u2le()
            self.f_t = self._io.read_u2le()
            self.c_adc = self._io.read_u2le()
            self.t_orbit_ref_n = self._io.read_u2le()
            self.f_n_fore = self._io.read_u2le()
            self.f_n_mid = self._io.read_u2le()
            self.f_n_aft = self._io.read_u2le()
            self.unnamed_n1 = self._io.read_u2le()
            self.unnamed_n2 = self._io.read_u2le()
            self.m_eff = self._io.read_u2le()
            self.n = self._io.read_u2le()
            self.s_ref = self._io.read_u2le()
            self.l_a = self._io.read_u2le()
            self.l_z = self._io.read_u2le()
            self.l_n = self._io.read_u2le()
            self.m_a = self._io.read_u2le()
            self.m_s = self._io.read_u2le()
            self.n_a_fore = self._io.read_u2le()
            self.n_a_mid = self._io.read_u2le()
            self.n_a_aft = self._io.read_u2le()
            self.n_s_fore = self._io.read_u2le()
            self.n_s_mid = self._io.read_u2le()
            self.n_s_aft = self._io.read_u2le()
            self.n_n_fore = self._io.read_u2le()
            self.n_n_mid = self._io.read_u2le()
            self.n_n_aft = self._io.read_u2le()
            self.l_ref = self._io.read_u2le()
            self.a_fore = self._io.read_u2le()
            self.a_mid = self._io.read_u2le()
            self.a_aft = self._io.read_u2le()
            self.av_fore = self._io.read_u2le()
            self.av_mid = self._io.read_u2le()
            self.av_aft = self._io.read_u2le()
            self.i_b = self._io.read_u2le()
            self.reserved1 = self._io.read_u2le()
            self.reserved2 = self._io.read_u2le()
            self.meteo = self._io.read_u2le()
            self.f_n_fore_update = self._io.read_u2le()
            self.f_n_mid_update = self._io.read_u2le()
            self.f_n_aft_update = self._io.read_u2le()
            self.wind_extraction_configuration = self._io.read_u2le()
            self.reserved3 = self._io.read_u2le()
            self.reserved4 = self._io.read_u2le()

        def _read_be(self):
            self.global_threshold = self._io.read_u2be()
            self.static_parameters = self._io.read_u2be()
            self.dynamic_parameters = self._io.read_u2be()
            self.f_r = self._io.read_u2be()
            self.t_orbit_ref_d = self._io.read_u2be()
            self.unnamed_fore = self._io.read_u2be()
            self.unnamed_mid = self._io.read_u2be()
            self.unnamed_aft = self._io.read_u2be()
            self.f_t = self._io.read_u2be()
            self.c_adc = self._io.read_u2be()
            self.t_orbit_ref_n = self._io.read_u2be()
            self.f_n_fore = self._io.read_u2be()
            self.f_n_mid = self._io.read_u2be()
            self.f_n_aft = self._io.read_u2be()
            self.unnamed_n1 = self._io.read_u2be()
            self.unnamed_n2 = self._io.read_u2be()
            self.m_eff = self._io.read_u2be()
            self.n = self._io.read_u2be()
            self.s_ref = self._io.read_u2be()
            self.l_a = self._io.read_u2be()
            self.l_z = self._io.read_u2be()
            self.l_n = self._io.read_u2be()
            self.m_a = self._io.read_u2be()
            self.m_s = self._io.read_u2be()
            self.n_a_fore = self._io.read_u2be()
            self.n_a_mid = self._io.read_u2be()
            self.n_a_aft = self._io.read_u2be()
            self.n_s_fore = self._io.read_u2be()
            self.n_s_mid = self._io.read_u2be()
            self.n_s_aft = self._io.read_u2be()
            self.n_n_fore = self._io.read_u2be()
            self.n_n_mid = self._io.read_u2be()
            self.n_n_aft = self._io.read_u2be()
            self.l_ref = self._io.read_u2be()
            self.a_fore = self._io.read_u2be()
            self.a_mid = self._io.read_u2be()
            self.a_aft = self._io.read_u2be()
            self.av_fore = self._io.read_u2be()
            self.av_mid = self._io.read_u2be()
            self.av_aft = self._io.read_u2be()
            self.i_b = self._io.read_u2be()
            self.reserved1 = self._io.read_u2be()
            self.reserved2 = self._io.read_u2be()
            self.meteo = self._io.read_u2be()
            self.f_n_fore_update = self._io.read_u2be()
            self.f_n_mid_update = self._io.read_u2be()
            self.f_n_aft_update = self._io.read_u2be()
            self.wind_extraction_configuration = self._io.read_u2be()
            self.reserved3 = self._io.read_u2be()
            self.reserved4 = self._io.read_u2be()


        def _fetch_instances(self):
            pass


    class PossibleTypeCodes(KaitaiStruct):
        """This is a separate type because the generated Go code does not compile if an
        enum instance has a `pos`.
        """
        def __init__(self, _io, _parent=None, _root=None):
            super(ErsWscProduct.PossibleTypeCodes, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            self.kind = KaitaiStream.resolve_enum(ceos_record_header.CeosRecordHeader.RecordKind, self._io.read_u4be())


        def _fetch_instances(self):
            pass

        @property
        def opens_a_file(self):
            if hasattr(self, '_m_opens_a_file'):
                return self._m_opens_a_file

            self._m_opens_a_file =  ((self.kind == ceos_record_header.CeosRecordHeader.RecordKind.volume_descriptor) or (self.kind == ceos_record_header.CeosRecordHeader.RecordKind.file_descriptor) or (self.kind == ceos_record_header.CeosRecordHeader.RecordKind.null_volume_descriptor)) 
            return getattr(self, '_m_opens_a_file', None)


    class PowerSpectrum(KaitaiStruct):
        """The averaged power spectrum of one beam. The step of 234.4 Hz is taken from the
        specification, and has not been confirmed.
        """
        def __init__(self, is_little_endian, _io, _parent=None, _root=None):
            super(ErsWscProduct.PowerSpectrum, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self.is_little_endian = is_little_endian
            self._read()

        def _read(self):
            _on = self.is_little_endian
            if _on == True:
                pass
                self._is_le = True
            elif _on == False:
                pass
                self._is_le = False
            if not hasattr(self, '_is_le'):
                raise kaitaistruct.UndecidedEndiannessError("/types/power_spectrum")
            elif self._is_le == True:
                self._read_le()
            elif self._is_le == False:
                self._read_be()

        def _read_le(self):
            self.centre_raw = self._io.read_s2le()
            self.width_raw = self._io.read_u2le()

        def _read_be(self):
            self.centre_raw = self._io.read_s2be()
            self.width_raw = self._io.read_u2be()


        def _fetch_instances(self):
            pass

        @property
        def centre(self):
            """Centre of gravity of the spectrum."""
            if hasattr(self, '_m_centre'):
                return self._m_centre

            self._m_centre = (self.centre_raw * 2344) / 10.0
            return getattr(self, '_m_centre', None)

        @property
        def width(self):
            """Standard deviation of the spectrum."""
            if hasattr(self, '_m_width'):
                return self._m_width

            self._m_width = (self.width_raw * 2344) / 10.0
            return getattr(self, '_m_width', None)


    class SpecificProductHeader(KaitaiStruct):
        """The specific product header (SPH) of a wind product."""
        def __init__(self, is_little_endian, _io, _parent=None, _root=None):
            super(ErsWscProduct.SpecificProductHeader, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self.is_little_endian = is_little_endian
            self._read()

        def _read(self):
            _on = self.is_little_endian
            if _on == True:
                pass
                self._is_le = True
            elif _on == False:
                pass
                self._is_le = False
            if not hasattr(self, '_is_le'):
                raise kaitaistruct.UndecidedEndiannessError("/types/specific_product_header")
            elif self._is_le == True:
                self._read_le()
            elif self._is_le == False:
                self._read_be()

        def _read_le(self):
            self.reserved1 = self._io.read_u2le()
            self.centre_latitude_raw = self._io.read_s4le()
            self.centre_longitude_raw = self._io.read_s4le()
            self.heading_raw = self._io.read_s4le()
            self.node_spacing = self._io.read_u2le()
            self.spectra = []
            for i in range(3):
                self.spectra.append(ErsWscProduct.PowerSpectrum(self.is_little_endian, self._io, self, self._root))

            self.noise = []
            for i in range(3):
                self.noise.append(ErsWscProduct.NoisePower(self.is_little_endian, self._io, self, self._root))

            self.calibration = []
            for i in range(3):
                self.calibration.append(ErsWscProduct.InternalCalibration(self.is_little_endian, self._io, self, self._root))

            self.reserved2 = self._io.read_u2le()
            self.table_ids = ErsWscProduct.ParameterTableIds(self.is_little_endian, self._io, self, self._root)

        def _read_be(self):
            self.reserved1 = self._io.read_u2be()
            self.centre_latitude_raw = self._io.read_s4be()
            self.centre_longitude_raw = self._io.read_s4be()
            self.heading_raw = self._io.read_s4be()
            self.node_spacing = self._io.read_u2be()
            self.spectra = []
            for i in range(3):
                self.spectra.append(ErsWscProduct.PowerSpectrum(self.is_little_endian, self._io, self, self._root))

            self.noise = []
            for i in range(3):
                self.noise.append(ErsWscProduct.NoisePower(self.is_little_endian, self._io, self, self._root))

            self.calibration = []
            for i in range(3):
                self.calibration.append(ErsWscProduct.InternalCalibration(self.is_little_endian, self._io, self, self._root))

            self.reserved2 = self._io.read_u2be()
            self.table_ids = ErsWscProduct.ParameterTableIds(self.is_little_endian, self._io, self, self._root)


        def _fetch_instances(self):
            pass
            for i in range(len(self.spectra)):
                pass
                self.spectra[i]._fetch_instances()

            for i in range(len(self.noise)):
                pass
                self.noise[i]._fetch_instances()

            for i in range(len(self.calibration)):
                pass
                self.calibration[i]._fetch_instances()

            self.table_ids._fetch_instances()

        @property
        def centre_latitude(self):
            """Geodetic latitude."""
            if hasattr(self, '_m_centre_latitude'):
                return self._m_centre_latitude

            self._m_centre_latitude = self.centre_latitude_raw / 1000.0
            return getattr(self, '_m_centre_latitude', None)

        @property
        def centre_longitude(self):
            if hasattr(self, '_m_centre_longitude'):
                return self._m_centre_longitude

            self._m_centre_longitude = self.centre_longitude_raw / 1000.0
            return getattr(self, '_m_centre_longitude', None)

        @property
        def heading(self):
            """Heading of the ground track at the centre of the product, clockwise from
            north.
            """
            if hasattr(self, '_m_heading'):
                return self._m_heading

            self._m_heading = self.heading_raw / 1000.0
            return getattr(self, '_m_heading', None)


    class StateVector(KaitaiStruct):
        """Position and velocity of the satellite at the ascending node, in an Earth-fixed
        frame.
        """
        def __init__(self, is_little_endian, _io, _parent=None, _root=None):
            super(ErsWscProduct.StateVector, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self.is_little_endian = is_little_endian
            self._read()

        def _read(self):
            _on = self.is_little_endian
            if _on == True:
                pass
                self._is_le = True
            elif _on == False:
                pass
                self._is_le = False
            if not hasattr(self, '_is_le'):
                raise kaitaistruct.UndecidedEndiannessError("/types/state_vector")
            elif self._is_le == True:
                self._read_le()
            elif self._is_le == False:
                self._read_be()

        def _read_le(self):
            self.x_raw = self._io.read_s4le()
            self.y_raw = self._io.read_s4le()
            self.z_raw = self._io.read_s4le()
            self.velocity_x_raw = self._io.read_s4le()
            self.velocity_y_raw = self._io.read_s4le()
            self.velocity_z_raw = self._io.read_s4le()

        def _read_be(self):
            self.x_raw = self._io.read_s4be()
            self.y_raw = self._io.read_s4be()
            self.z_raw = self._io.read_s4be()
            self.velocity_x_raw = self._io.read_s4be()
            self.velocity_y_raw = self._io.read_s4be()
            self.velocity_z_raw = self._io.read_s4be()


        def _fetch_instances(self):
            pass

        @property
        def velocity_x(self):
            if hasattr(self, '_m_velocity_x'):
                return self._m_velocity_x

            self._m_velocity_x = self.velocity_x_raw / 100000.0
            return getattr(self, '_m_velocity_x', None)

        @property
        def velocity_y(self):
            if hasattr(self, '_m_velocity_y'):
                return self._m_velocity_y

            self._m_velocity_y = self.velocity_y_raw / 100000.0
            return getattr(self, '_m_velocity_y', None)

        @property
        def velocity_z(self):
            if hasattr(self, '_m_velocity_z'):
                return self._m_velocity_z

            self._m_velocity_z = self.velocity_z_raw / 100000.0
            return getattr(self, '_m_velocity_z', None)

        @property
        def x(self):
            if hasattr(self, '_m_x'):
                return self._m_x

            self._m_x = self.x_raw / 100.0
            return getattr(self, '_m_x', None)

        @property
        def y(self):
            if hasattr(self, '_m_y'):
                return self._m_y

            self._m_y = self.y_raw / 100.0
            return getattr(self, '_m_y', None)

        @property
        def z(self):
            if hasattr(self, '_m_z'):
                return self._m_z

            self._m_z = self.z_raw / 100.0
            return getattr(self, '_m_z', None)


    @property
    def as_ceos_record(self):
        """A look-ahead at the position where a CEOS file has its first type codes."""
        if hasattr(self, '_m_as_ceos_record'):
            return self._m_as_ceos_record

        _pos = self._io.pos()
        self._io.seek((self.ofs_cells - (176 + 166)) + 4)
        self._m_as_ceos_record = ErsWscProduct.PossibleTypeCodes(self._io, self, self._root)
        self._io.seek(_pos)
        return getattr(self, '_m_as_ceos_record', None)

    @property
    def cells(self):
        """The cells, row by row. They are read on demand, so that a long file opens
        quickly. If the product is truncated, the first use of `cells` raises an error.
        Do not use `cells` again after that error, because some languages then return
        only the cells before the truncation, with no error.
        
        .. seealso::
           Table 4.3, fields 106-126; table 4.2, fields 35-36
        """
        if hasattr(self, '_m_cells'):
            return self._m_cells

        if self.is_wind:
            pass
            _pos = self._io.pos()
            self._io.seek(self.ofs_cells)
            self._m_cells = []
            for i in range(361):
                self._m_cells.append(ers_wsc_cell.ErsWscCell(self.is_little_endian, self._io))

            self._io.seek(_pos)

        return getattr(self, '_m_cells', None)

    @property
    def is_ceos_file(self):
        if hasattr(self, '_m_is_ceos_file'):
            return self._m_is_ceos_file

        self._m_is_ceos_file =  (((not (self.is_wind))) and (self.as_ceos_record.opens_a_file)) 
        return getattr(self, '_m_is_ceos_file', None)

    @property
    def is_little_endian(self):
        if hasattr(self, '_m_is_little_endian'):
            return self._m_is_little_endian

        self._m_is_little_endian = self.sizes_ahead.is_little_endian
        return getattr(self, '_m_is_little_endian', None)

    @property
    def is_wind(self):
        """True for a wind product. The specification defines no layout for the other type
        of product, AMI Wind Instrument Headers (EWII). For such a product, only `mph`
        is parsed.
        """
        if hasattr(self, '_m_is_wind'):
            return self._m_is_wind

        self._m_is_wind = self.mph.product_type == ErsWscProduct.ProductType.wind
        return getattr(self, '_m_is_wind', None)

    @property
    def len_sph_as_little_endian(self):
        """The same as `sizes_ahead.len_sph`."""
        if hasattr(self, '_m_len_sph_as_little_endian'):
            return self._m_len_sph_as_little_endian

        _pos = self._io.pos()
        self._io.seek((self.ofs_cells - (176 + 166)) + 70)
        self._m_len_sph_as_little_endian = self._io.read_u4le()
        self._io.seek(_pos)
        return getattr(self, '_m_len_sph_as_little_endian', None)

    @property
    def ofs_cells(self):
        """The offset in the stream at which the cells start. Every look-ahead is relative
        to this offset, because the generated Perl code would not remember an offset of
        0.
        """
        if hasattr(self, '_m_ofs_cells'):
            return self._m_ofs_cells

        self._m_ofs_cells = (self._io.pos() + 176) + 166
        return getattr(self, '_m_ofs_cells', None)

    @property
    def remark(self):
        """A note for a viewer that has this type as its top level, and would otherwise
        show the first of many products with no sign that more follow. The note is empty
        if the type is nested in a grammar for a whole file.
        """
        if hasattr(self, '_m_remark'):
            return self._m_remark

        self._m_remark = (u"more follows this product; ers_uwi.ksy reads them all" if  ((self.is_wind) and (self._io.size() - self.ofs_cells > (361 * 46)))  else u"")
        return getattr(self, '_m_remark', None)

    @property
    def sizes_ahead(self):
        """A look-ahead at the three sizes in the MPH, which show the byte order."""
        if hasattr(self, '_m_sizes_ahead'):
            return self._m_sizes_ahead

        _pos = self._io.pos()
        self._io.seek((self.ofs_cells - (176 + 166)) + 70)
        self._m_sizes_ahead = ErsWscProduct.LittleEndianSizes(self._io, self, self._root)
        self._io.seek(_pos)
        return getattr(self, '_m_sizes_ahead', None)


