# This is a generated file! Please edit source .ksy file and use kaitai-struct-compiler to rebuild
# type: ignore

import kaitaistruct
from kaitaistruct import KaitaiStruct, KaitaiStream, BytesIO
from . import ceos_record_header
from . import ceos_integer
from . import ceos_decimal
from . import ceos_file_descriptor
from . import ers_wsc_file_label
from . import ers_wsc_file_clues
from enum import IntEnum


if getattr(kaitaistruct, 'API_VERSION', (0, 9)) < (0, 11):
    raise Exception("Incompatible Kaitai Struct Python API: 0.11 or later is required, but you have %s" % (kaitaistruct.__version__))

class ErsWscLeader(KaitaiStruct):
    """The second of the four files of a tape. It is a catalogue with one entry for each
    product in the data file. Parsing fails on the other three files.
    
    .. seealso::
       ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", tables 3.1 to 3.3
    """

    class AmbiguityRemoval(IntEnum):
        autonomous = 0
        autonomous_then_meteorological = 1
        meteorological = 2

    class CatalogueStation(IntEnum):
        fucino = 18003
        gatineau = 18259
        kiruna = 19283
        maspalomas = 19795

    class OrbitSense(IntEnum):
        ascending = 65
        descending = 68
    def __init__(self, _io, _parent=None, _root=None):
        super(ErsWscLeader, self).__init__(_io)
        self._parent = _parent
        self._root = _root or self
        self._read()

    def _read(self):
        self.records = []
        i = 0
        while not self._io.is_eof():
            self.records.append(ErsWscLeader.LeaderRecord(self._io, self, self._root))
            i += 1



    def _fetch_instances(self):
        pass
        for i in range(len(self.records)):
            pass
            self.records[i]._fetch_instances()


    class CatalogueEntry(KaitaiStruct):
        """Summary of one product. The byte positions refer to the first entry of a record.
        In an unused entry, every text is empty and no number has a value.
        
        .. seealso::
           Table 3.3
        """
        def __init__(self, _io, _parent=None, _root=None):
            super(ErsWscLeader.CatalogueEntry, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            self._raw_dataset_id = self._io.read_bytes(10)
            _io__raw_dataset_id = KaitaiStream(BytesIO(self._raw_dataset_id))
            self.dataset_id = ceos_decimal.CeosDecimal(_io__raw_dataset_id)
            self._raw_raw_data_quality = self._io.read_bytes(1)
            _io__raw_raw_data_quality = KaitaiStream(BytesIO(self._raw_raw_data_quality))
            self.raw_data_quality = ceos_integer.CeosInteger(_io__raw_raw_data_quality)
            self.south_west = ErsWscLeader.Corner(self._io, self, self._root)
            self.south_east = ErsWscLeader.Corner(self._io, self, self._root)
            self.north_west = ErsWscLeader.Corner(self._io, self, self._root)
            self.north_east = ErsWscLeader.Corner(self._io, self, self._root)
            self._raw_orbit_cycle = self._io.read_bytes(3)
            _io__raw_orbit_cycle = KaitaiStream(BytesIO(self._raw_orbit_cycle))
            self.orbit_cycle = ceos_integer.CeosInteger(_io__raw_orbit_cycle)
            self.orbit_sense = KaitaiStream.resolve_enum(ErsWscLeader.OrbitSense, self._io.read_u1())
            self._raw_orbit_in_cycle = self._io.read_bytes(4)
            _io__raw_orbit_in_cycle = KaitaiStream(BytesIO(self._raw_orbit_in_cycle))
            self.orbit_in_cycle = ceos_integer.CeosInteger(_io__raw_orbit_in_cycle)
            self._raw_revolution = self._io.read_bytes(5)
            _io__raw_revolution = KaitaiStream(BytesIO(self._raw_revolution))
            self.revolution = ceos_integer.CeosInteger(_io__raw_revolution)
            self.start_time = (KaitaiStream.bytes_strip_right(self._io.read_bytes(20), 32)).decode(u"ISO-8859-1")
            self.station = KaitaiStream.resolve_enum(ErsWscLeader.CatalogueStation, self._io.read_u2be())
            self.product_id = self._io.read_bytes(17)
            self._raw_num_lines = self._io.read_bytes(2)
            _io__raw_num_lines = KaitaiStream(BytesIO(self._raw_num_lines))
            self.num_lines = ceos_integer.CeosInteger(_io__raw_num_lines)
            self._raw_num_invalid_cells = self._io.read_bytes(3)
            _io__raw_num_invalid_cells = KaitaiStream(BytesIO(self._raw_num_invalid_cells))
            self.num_invalid_cells = ceos_integer.CeosInteger(_io__raw_num_invalid_cells)
            self._raw_num_three_beam_cells = self._io.read_bytes(3)
            _io__raw_num_three_beam_cells = KaitaiStream(BytesIO(self._raw_num_three_beam_cells))
            self.num_three_beam_cells = ceos_integer.CeosInteger(_io__raw_num_three_beam_cells)
            self._raw_num_two_beam_cells = self._io.read_bytes(3)
            _io__raw_num_two_beam_cells = KaitaiStream(BytesIO(self._raw_num_two_beam_cells))
            self.num_two_beam_cells = ceos_integer.CeosInteger(_io__raw_num_two_beam_cells)
            self._raw_num_land_cells = self._io.read_bytes(3)
            _io__raw_num_land_cells = KaitaiStream(BytesIO(self._raw_num_land_cells))
            self.num_land_cells = ceos_integer.CeosInteger(_io__raw_num_land_cells)
            self.processing_time = (KaitaiStream.bytes_strip_right(self._io.read_bytes(20), 32)).decode(u"ISO-8859-1")
            self._raw_software_version = self._io.read_bytes(4)
            _io__raw_software_version = KaitaiStream(BytesIO(self._raw_software_version))
            self.software_version = ceos_decimal.CeosDecimal(_io__raw_software_version)
            self._raw_quality = self._io.read_bytes(1)
            _io__raw_quality = KaitaiStream(BytesIO(self._raw_quality))
            self.quality = ceos_integer.CeosInteger(_io__raw_quality)
            self.ambiguity_removal_raw = self._io.read_u1()
            self._raw_max_wind_speed = self._io.read_bytes(5)
            _io__raw_max_wind_speed = KaitaiStream(BytesIO(self._raw_max_wind_speed))
            self.max_wind_speed = ceos_decimal.CeosDecimal(_io__raw_max_wind_speed)
            self._raw_mean_wind_speed = self._io.read_bytes(5)
            _io__raw_mean_wind_speed = KaitaiStream(BytesIO(self._raw_mean_wind_speed))
            self.mean_wind_speed = ceos_decimal.CeosDecimal(_io__raw_mean_wind_speed)
            self._raw_mean_wind_direction = self._io.read_bytes(3)
            _io__raw_mean_wind_direction = KaitaiStream(BytesIO(self._raw_mean_wind_direction))
            self.mean_wind_direction = ceos_integer.CeosInteger(_io__raw_mean_wind_direction)


        def _fetch_instances(self):
            pass
            self.dataset_id._fetch_instances()
            self.raw_data_quality._fetch_instances()
            self.south_west._fetch_instances()
            self.south_east._fetch_instances()
            self.north_west._fetch_instances()
            self.north_east._fetch_instances()
            self.orbit_cycle._fetch_instances()
            self.orbit_in_cycle._fetch_instances()
            self.revolution._fetch_instances()
            self.num_lines._fetch_instances()
            self.num_invalid_cells._fetch_instances()
            self.num_three_beam_cells._fetch_instances()
            self.num_two_beam_cells._fetch_instances()
            self.num_land_cells._fetch_instances()
            self.software_version._fetch_instances()
            self.quality._fetch_instances()
            self.max_wind_speed._fetch_instances()
            self.mean_wind_speed._fetch_instances()
            self.mean_wind_direction._fetch_instances()

        @property
        def ambiguity_removal(self):
            """Test `has_ambiguity_removal` first, because the generated C# code reads a
            blank as `Autonomous`.
            """
            if hasattr(self, '_m_ambiguity_removal'):
                return self._m_ambiguity_removal

            if  ((self.ambiguity_removal_raw >= 48) and (self.ambiguity_removal_raw <= 57)) :
                pass
                self._m_ambiguity_removal = KaitaiStream.resolve_enum(ErsWscLeader.AmbiguityRemoval, self.ambiguity_removal_raw - 48)

            return getattr(self, '_m_ambiguity_removal', None)

        @property
        def has_ambiguity_removal(self):
            if hasattr(self, '_m_has_ambiguity_removal'):
                return self._m_has_ambiguity_removal

            self._m_has_ambiguity_removal =  ((self.ambiguity_removal_raw >= 48) and (self.ambiguity_removal_raw <= 57)) 
            return getattr(self, '_m_has_ambiguity_removal', None)


    class CatalogueRecord(KaitaiStruct):
        """
        .. seealso::
           Table 3.3
        """
        def __init__(self, _io, _parent=None, _root=None):
            super(ErsWscLeader.CatalogueRecord, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            self._raw_catalogue_record_number = self._io.read_bytes(4)
            _io__raw_catalogue_record_number = KaitaiStream(BytesIO(self._raw_catalogue_record_number))
            self.catalogue_record_number = ceos_integer.CeosInteger(_io__raw_catalogue_record_number)
            self._raw_num_used = self._io.read_bytes(4)
            _io__raw_num_used = KaitaiStream(BytesIO(self._raw_num_used))
            self.num_used = ceos_integer.CeosInteger(_io__raw_num_used)


        def _fetch_instances(self):
            pass
            self.catalogue_record_number._fetch_instances()
            self.num_used._fetch_instances()
            _ = self.entries
            if hasattr(self, '_m_entries'):
                pass
                for i in range(len(self._m_entries)):
                    pass
                    self._m_entries[i]._fetch_instances()



        @property
        def entries(self):
            """The entries are read on demand, so that a long file opens quickly.
            
            .. seealso::
               Table 3.3, fields 9-38 (bytes 21-1660)
            """
            if hasattr(self, '_m_entries'):
                return self._m_entries

            _pos = self._io.pos()
            self._io.seek(4 + 4)
            self._m_entries = []
            for i in range(10):
                self._m_entries.append(ErsWscLeader.CatalogueEntry(self._io, self, self._root))

            self._io.seek(_pos)
            return getattr(self, '_m_entries', None)


    class Corner(KaitaiStruct):
        """One corner of a product."""
        def __init__(self, _io, _parent=None, _root=None):
            super(ErsWscLeader.Corner, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            self._raw_latitude = self._io.read_bytes(6)
            _io__raw_latitude = KaitaiStream(BytesIO(self._raw_latitude))
            self.latitude = ceos_decimal.CeosDecimal(_io__raw_latitude)
            self._raw_longitude = self._io.read_bytes(6)
            _io__raw_longitude = KaitaiStream(BytesIO(self._raw_longitude))
            self.longitude = ceos_decimal.CeosDecimal(_io__raw_longitude)


        def _fetch_instances(self):
            pass
            self.latitude._fetch_instances()
            self.longitude._fetch_instances()


    class LeaderDescriptor(KaitaiStruct):
        """The specification states two different lengths for this record: 360 and 512
        bytes. Everything after byte 360 is spare, so the grammar accepts both.
        
        .. seealso::
           Tables 3.1 and 3.2
        """
        def __init__(self, _io, _parent=None, _root=None):
            super(ErsWscLeader.LeaderDescriptor, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self._read()

        def _read(self):
            self.fixed = ceos_file_descriptor.CeosFileDescriptor(self._io)
            self._raw_num_catalogue_records = self._io.read_bytes(6)
            _io__raw_num_catalogue_records = KaitaiStream(BytesIO(self._raw_num_catalogue_records))
            self.num_catalogue_records = ceos_integer.CeosInteger(_io__raw_num_catalogue_records)
            self._raw_len_catalogue_record = self._io.read_bytes(6)
            _io__raw_len_catalogue_record = KaitaiStream(BytesIO(self._raw_len_catalogue_record))
            self.len_catalogue_record = ceos_integer.CeosInteger(_io__raw_len_catalogue_record)
            self.reserved1 = self._io.read_bytes(12)
            self._raw_num_platform_position_records = self._io.read_bytes(6)
            _io__raw_num_platform_position_records = KaitaiStream(BytesIO(self._raw_num_platform_position_records))
            self.num_platform_position_records = ceos_integer.CeosInteger(_io__raw_num_platform_position_records)
            self._raw_len_platform_position_record = self._io.read_bytes(6)
            _io__raw_len_platform_position_record = KaitaiStream(BytesIO(self._raw_len_platform_position_record))
            self.len_platform_position_record = ceos_integer.CeosInteger(_io__raw_len_platform_position_record)
            self._raw_num_attitude_records = self._io.read_bytes(6)
            _io__raw_num_attitude_records = KaitaiStream(BytesIO(self._raw_num_attitude_records))
            self.num_attitude_records = ceos_integer.CeosInteger(_io__raw_num_attitude_records)
            self._raw_len_attitude_record = self._io.read_bytes(6)
            _io__raw_len_attitude_record = KaitaiStream(BytesIO(self._raw_len_attitude_record))
            self.len_attitude_record = ceos_integer.CeosInteger(_io__raw_len_attitude_record)
            self.reserved2 = self._io.read_bytes(12)
            self._raw_num_time_correlation_records = self._io.read_bytes(6)
            _io__raw_num_time_correlation_records = KaitaiStream(BytesIO(self._raw_num_time_correlation_records))
            self.num_time_correlation_records = ceos_integer.CeosInteger(_io__raw_num_time_correlation_records)
            self._raw_len_time_correlation_record = self._io.read_bytes(6)
            _io__raw_len_time_correlation_record = KaitaiStream(BytesIO(self._raw_len_time_correlation_record))
            self.len_time_correlation_record = ceos_integer.CeosInteger(_io__raw_len_time_correlation_record)
            self.reserved3 = self._io.read_bytes(12)
            self._raw_num_sensor_parameter_records = self._io.read_bytes(6)
            _io__raw_num_sensor_parameter_records = KaitaiStream(BytesIO(self._raw_num_sensor_parameter_records))
            self.num_sensor_parameter_records = ceos_integer.CeosInteger(_io__raw_num_sensor_parameter_records)
            self._raw_len_sensor_parameter_record = self._io.read_bytes(6)
            _io__raw_len_sensor_parameter_record = KaitaiStream(BytesIO(self._raw_len_sensor_parameter_record))
            self.len_sensor_parameter_record = ceos_integer.CeosInteger(_io__raw_len_sensor_parameter_record)
            self._raw_num_calibration_records = self._io.read_bytes(6)
            _io__raw_num_calibration_records = KaitaiStream(BytesIO(self._raw_num_calibration_records))
            self.num_calibration_records = ceos_integer.CeosInteger(_io__raw_num_calibration_records)
            self._raw_len_calibration_record = self._io.read_bytes(6)
            _io__raw_len_calibration_record = KaitaiStream(BytesIO(self._raw_len_calibration_record))
            self.len_calibration_record = ceos_integer.CeosInteger(_io__raw_len_calibration_record)
            self.reserved4 = self._io.read_bytes(60)
            self._raw_num_facility_records = self._io.read_bytes(6)
            _io__raw_num_facility_records = KaitaiStream(BytesIO(self._raw_num_facility_records))
            self.num_facility_records = ceos_integer.CeosInteger(_io__raw_num_facility_records)
            self._raw_len_facility_record = self._io.read_bytes(6)
            _io__raw_len_facility_record = KaitaiStream(BytesIO(self._raw_len_facility_record))
            self.len_facility_record = ceos_integer.CeosInteger(_io__raw_len_facility_record)
            self.reserved5 = self._io.read_bytes_full()


        def _fetch_instances(self):
            pass
            self.fixed._fetch_instances()
            self.num_catalogue_records._fetch_instances()
            self.len_catalogue_record._fetch_instances()
            self.num_platform_position_records._fetch_instances()
            self.len_platform_position_record._fetch_instances()
            self.num_attitude_records._fetch_instances()
            self.len_attitude_record._fetch_instances()
            self.num_time_correlation_records._fetch_instances()
            self.len_time_correlation_record._fetch_instances()
            self.num_sensor_parameter_records._fetch_instances()
            self.len_sensor_parameter_record._fetch_instances()
            self.num_calibration_records._fetch_instances()
            self.len_calibration_record._fetch_instances()
            self.num_facility_records._fetch_instances()
            self.len_facility_record._fetch_instances()


    class LeaderRecord(KaitaiStruct):
        """A record has a header and exactly one of the other fields. The grammar does not
        use `switch-on` here, because the generated Java and Rust code cannot switch on
        an imported enum.
        """
        def __init__(self, _io, _parent=None, _root=None):
            super(ErsWscLeader.LeaderRecord, self).__init__(_io)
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
                if not self.wrong_file == u"a leader file; ers_wsc.ksy reads any file of a tape":
                    raise kaitaistruct.ValidationNotEqualError(u"a leader file; ers_wsc.ksy reads any file of a tape", self.wrong_file, self._io, u"/types/leader_record/seq/2")

            if self.header.is_file_descriptor:
                pass
                self._raw_descriptor = self._io.read_bytes(self.header.len_body)
                _io__raw_descriptor = KaitaiStream(BytesIO(self._raw_descriptor))
                self.descriptor = ErsWscLeader.LeaderDescriptor(_io__raw_descriptor, self, self._root)

            if self.header.is_catalogue:
                pass
                self._raw_catalogue = self._io.read_bytes(self.header.len_body)
                _io__raw_catalogue = KaitaiStream(BytesIO(self._raw_catalogue))
                self.catalogue = ErsWscLeader.CatalogueRecord(_io__raw_catalogue, self, self._root)

            if (not ( ((self.header.is_file_descriptor) or (self.header.is_catalogue)) )):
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

            if self.header.is_catalogue:
                pass
                self.catalogue._fetch_instances()

            if (not ( ((self.header.is_file_descriptor) or (self.header.is_catalogue)) )):
                pass

            _ = self.label
            if hasattr(self, '_m_label'):
                pass
                self._m_label._fetch_instances()


        @property
        def is_from_another_file(self):
            if hasattr(self, '_m_is_from_another_file'):
                return self._m_is_from_another_file

            self._m_is_from_another_file = (self.opens_another_file if self.header.is_file_descriptor else  ((self.header.is_volume_descriptor) or (self.header.is_file_pointer) or (self.header.is_product) or (self.header.is_null_volume_descriptor)) )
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
                self._m_opens_another_file = (False if self.label.is_leader else self.clues.ahead.is_data)

            return getattr(self, '_m_opens_another_file', None)



