# Generated from ksy/ by `make generate`. Do not edit.
"""The headers of a tape as typed values in physical units."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any


class Header:
    kaitai: Any
    """The generated parser's object, which has the stored integers and reserved bytes."""


@dataclass(frozen=True)
class CeosVolumeDescriptor(Header):
    """Body of the first record of a volume directory. The null volume descriptor, which is
    the last record of a tape, has the same layout.

    Attributes
    ----------
    ascii_flag : str | None
        The letter A, in either of the two bytes, means that the text is ASCII.
    format_document : str | None
        Nominally CCB-LBR-0001. Some real tapes have CCB-CCT-0002.
    format_document_revision : str | None
    record_format_revision : str | None
    software_release : str | None
        Software that wrote the volume.
    physical_volume_id : str | None
        Label of the reel.
    logical_volume_id : str | None
    volume_set_id : str | None
        Nominally the time when the products were made, as YYYYMMDDhhmmssdd.
    num_physical_volumes : int | None
        Number of reels in the logical volume.
    first_physical_volume : int | None
    last_physical_volume : int | None
    this_physical_volume : int | None
    first_file_number : int | None
        Number of the first file on this reel.
    logical_volume_in_set : int | None
    logical_volume_in_physical_volume : int | None
    creation_date : str | None
        Date in the format YYYYMMDD.
    creation_time : str | None
        Time in the format hhmmssdd. On real tapes, leading zeros or the digits dd may
        be blank.
    country : str | None
        Country where the volume was written.
    agency : str | None
    facility : str | None
    num_file_pointers : int | None
    num_records : int | None
        Number of records in this file, including this record.
    local_use : str | None
    created : datetime | None
        Creation date and time. The specification calls the last two digits deci-
        seconds. We assume that they are hundredths of a second, because there are two
        digits.
    """

    ascii_flag: str | None
    format_document: str | None
    format_document_revision: str | None
    record_format_revision: str | None
    software_release: str | None
    physical_volume_id: str | None
    logical_volume_id: str | None
    volume_set_id: str | None
    num_physical_volumes: int | None
    first_physical_volume: int | None
    last_physical_volume: int | None
    this_physical_volume: int | None
    first_file_number: int | None
    logical_volume_in_set: int | None
    logical_volume_in_physical_volume: int | None
    creation_date: str | None
    creation_time: str | None
    country: str | None
    agency: str | None
    facility: str | None
    num_file_pointers: int | None
    num_records: int | None
    local_use: str | None
    created: datetime | None = field(metadata={'time_format': 'YYYYMMDDhhmmssff'})


@dataclass(frozen=True)
class FilePointer(Header):
    """The volume directory's description of one of the other files.

    Attributes
    ----------
    ascii_flag : str | None
        The letter A means that the text in the file is ASCII.
    file_number : int | None
        The number is 1 for the leader and 2 for the data file.
    file_name : str | None
    file_class : str | None
    file_class_code : str | None
        The code is WSCL for the leader and DTOP for the data file.
    data_type : str | None
    data_type_code : str | None
    num_records : int | None
        Number of records in the file, including its descriptor.
    len_first_record : int | None
    len_longest_record : int | None
    record_length_type : str | None
    record_length_type_code : str | None
    first_physical_volume : int | None
        Reel on which the file starts.
    last_physical_volume : int | None
        Reel on which the file ends.
    first_record_number : int | None
        Number of the file's first record on this reel.
    last_record_number : int | None
        Number of the file's last record on this reel.
    local_use : str | None
    """

    ascii_flag: str | None
    file_number: int | None
    file_name: str | None
    file_class: str | None
    file_class_code: str | None
    data_type: str | None
    data_type_code: str | None
    num_records: int | None
    len_first_record: int | None
    len_longest_record: int | None
    record_length_type: str | None
    record_length_type_code: str | None
    first_physical_volume: int | None
    last_physical_volume: int | None
    first_record_number: int | None
    last_record_number: int | None
    local_use: str | None


@dataclass(frozen=True)
class CeosFileDescriptor(Header):
    """Bytes 13-180 of the first record of the leader file and of the data file. The
    specification defines some of these fields as constants, but their contents vary on
    real tapes, so the grammar does not check them.

    Attributes
    ----------
    ascii_flag : str | None
        The letter A, in either of the two bytes, means that the text is ASCII.
    format_document : str | None
        Format control document, nominally CEOS-LBR-CCT.
    format_document_revision : str | None
    file_design_revision : str | None
    software_release : str | None
        Software that wrote the file.
    file_number : int | None
        The number is 1 for the leader and 2 for the data file.
    file_name : str | None
        Nominally ERS1.WSC.FDCLEAD or ERS1.WSC.FDCDTOP.
    sequence_number_flag : str | None
        Nominally FSEQ.
    sequence_number_position : int | None
        Byte position of the sequence number in a record, counted from 1.
    len_sequence_number : int | None
    record_code_flag : str | None
        Nominally FTYP.
    record_code_position : int | None
        Byte position of the type codes in a record, counted from 1.
    len_record_code : int | None
    record_length_flag : str | None
        Nominally FLGT.
    record_length_position : int | None
        Byte position of the length field in a record, counted from 1.
    len_record_length : int | None
    """

    ascii_flag: str | None
    format_document: str | None
    format_document_revision: str | None
    file_design_revision: str | None
    software_release: str | None
    file_number: int | None
    file_name: str | None
    sequence_number_flag: str | None
    sequence_number_position: int | None
    len_sequence_number: int | None
    record_code_flag: str | None
    record_code_position: int | None
    len_record_code: int | None
    record_length_flag: str | None
    record_length_position: int | None
    len_record_length: int | None


@dataclass(frozen=True)
class LeaderDescriptor(Header):
    """The specification states two different lengths for this record: 360 and 512 bytes.
    Everything after byte 360 is spare, so the grammar accepts both.

    Attributes
    ----------
    fixed : CeosFileDescriptor
    num_catalogue_records : int | None
    len_catalogue_record : int | None
    num_platform_position_records : int | None
    len_platform_position_record : int | None
    num_attitude_records : int | None
    len_attitude_record : int | None
    num_time_correlation_records : int | None
    len_time_correlation_record : int | None
    num_sensor_parameter_records : int | None
    len_sensor_parameter_record : int | None
    num_calibration_records : int | None
    len_calibration_record : int | None
    num_facility_records : int | None
    len_facility_record : int | None
    """

    fixed: CeosFileDescriptor
    num_catalogue_records: int | None
    len_catalogue_record: int | None
    num_platform_position_records: int | None
    len_platform_position_record: int | None
    num_attitude_records: int | None
    len_attitude_record: int | None
    num_time_correlation_records: int | None
    len_time_correlation_record: int | None
    num_sensor_parameter_records: int | None
    len_sensor_parameter_record: int | None
    num_calibration_records: int | None
    len_calibration_record: int | None
    num_facility_records: int | None
    len_facility_record: int | None


@dataclass(frozen=True)
class Corner(Header):
    """One corner of a product.

    Attributes
    ----------
    latitude : float | None, in degrees_north
    longitude : float | None, in degrees_east
    """

    latitude: float | None = field(metadata={'unit': 'degrees_north', 'range': (-90, 90)})
    longitude: float | None = field(metadata={'unit': 'degrees_east', 'range': (0, 360)})


@dataclass(frozen=True)
class CatalogueEntry(Header):
    """Summary of one product. The byte positions refer to the first entry of a record. In
    an unused entry, every text is empty and no number has a value.

    Attributes
    ----------
    dataset_id : float | None
    raw_data_quality : int | None
        The scale runs from 0 (best) to 9 (worst).
    south_west : Corner
    south_east : Corner
    north_west : Corner
    north_east : Corner
    orbit_cycle : int | None
        Number of the repeat cycle. The specification does not state a format, but I3 (a
        three-digit integer) fits.
    orbit_sense : int | str | None
        A letter, or a blank.
    orbit_in_cycle : int | None
        Number of the orbit in its cycle, from 1 to 43 in the 3-day cycle. The
        specification does not state a format, but I4 (a four-digit integer) fits.
    revolution : int | None
    start_time : datetime | None
        Time in UTC. Any single character may separate the date from the time.
    station : int | str | None
        Two letters, or blanks. Our sources disagree about the station code in the main
        product header, but not about these letters.
    product_id : bytes | None
        A binary copy of the product id in the main product header.
    num_lines : int | None
    num_invalid_cells : int | None
    num_three_beam_cells : int | None
    num_two_beam_cells : int | None
    num_land_cells : int | None
    processing_time : datetime | None
        Time in UTC.
    software_version : float | None
    quality : int | None
        The scale runs from 0 (best) to 9 (worst).
    ambiguity_removal : int | None
    max_wind_speed : float | None, in m s-1
    mean_wind_speed : float | None, in m s-1
    mean_wind_direction : int | None, in degree
    """

    dataset_id: float | None
    raw_data_quality: int | None
    south_west: Corner
    south_east: Corner
    north_west: Corner
    north_east: Corner
    orbit_cycle: int | None
    orbit_sense: int | str | None = field(metadata={'letters': True})
    orbit_in_cycle: int | None
    revolution: int | None
    start_time: datetime | None = field(metadata={'time_format': 'DD/MMM/YYYY-hh:mm:ss'})
    station: int | str | None = field(metadata={'letters': True})
    product_id: bytes | None
    num_lines: int | None
    num_invalid_cells: int | None
    num_three_beam_cells: int | None
    num_two_beam_cells: int | None
    num_land_cells: int | None
    processing_time: datetime | None = field(metadata={'time_format': 'DD/MMM/YYYY-hh:mm:ss'})
    software_version: float | None
    quality: int | None
    ambiguity_removal: int | None
    max_wind_speed: float | None = field(metadata={'unit': 'm s-1'})
    mean_wind_speed: float | None = field(metadata={'unit': 'm s-1'})
    mean_wind_direction: int | None = field(metadata={'unit': 'degree'})


@dataclass(frozen=True)
class CatalogueRecord(Header):
    """Table 3.3

    Attributes
    ----------
    catalogue_record_number : int | None
        Position of this record among the catalogue records, counted from 1.
    num_used : int | None
        Number of entries in use. The other entries are filled with blanks.
    entries : tuple[CatalogueEntry, ...]
        The entries are read on demand, so that a long file opens quickly.
    """

    catalogue_record_number: int | None
    num_used: int | None
    entries: tuple[CatalogueEntry, ...]


@dataclass(frozen=True)
class DataDescriptor(Header):
    """The specification states three different lengths for this record: 360, 512 and
    16,968 bytes. It defines nothing after byte 360, so the grammar accepts all three.

    Attributes
    ----------
    fixed : CeosFileDescriptor
    num_data_records : int | None
    len_data_record : int | None
    num_records_per_product : int | None
    len_product : int | None
    num_lines : int | None
        Number of rows of cells in a product.
    num_cells_per_line : int | None
    len_line : int | None
    len_cell : int | None
    interleaving : str | None
    len_mph : int | None
    len_sph : int | None
    reserved6 : int | None
        The specification lists the value 0, but does not say what it means.
    reserved7 : int | None
        The specification lists the value 0, but does not say what it means.
    """

    fixed: CeosFileDescriptor
    num_data_records: int | None
    len_data_record: int | None
    num_records_per_product: int | None
    len_product: int | None
    num_lines: int | None
    num_cells_per_line: int | None
    len_line: int | None
    len_cell: int | None
    interleaving: str | None
    len_mph: int | None
    len_sph: int | None
    reserved6: int | None
    reserved7: int | None


@dataclass(frozen=True)
class StateVector(Header):
    """Position and velocity of the satellite at the ascending node, in an Earth-fixed
    frame.

    Attributes
    ----------
    x : float, in m
    y : float, in m
    z : float, in m
    velocity_x : float, in m s-1
    velocity_y : float, in m s-1
    velocity_z : float, in m s-1
    """

    x: float = field(metadata={'unit': 'm', 'scale': (1, 100)})
    y: float = field(metadata={'unit': 'm', 'scale': (1, 100)})
    z: float = field(metadata={'unit': 'm', 'scale': (1, 100)})
    velocity_x: float = field(metadata={'unit': 'm s-1', 'scale': (1, 100000)})
    velocity_y: float = field(metadata={'unit': 'm s-1', 'scale': (1, 100000)})
    velocity_z: float = field(metadata={'unit': 'm s-1', 'scale': (1, 100000)})


@dataclass(frozen=True)
class MainProductHeader(Header):
    """The main product header (MPH), which all ERS fast delivery products share.

    Attributes
    ----------
    product_id : bytes | None
        A binary id. This field is reserved in the specification, and its name comes
        from ESA's description of the MPH.
    product_type : int
    spacecraft : int
    start_time : datetime | None
        Time in UTC at the sub-satellite point where the product starts.
    station_code : int
        Station that processed the data. The names follow the specification. ESA's
        description of the MPH swaps codes 3 and 4, so these two names are uncertain.
    confidence : int
        This field is reserved in the specification, and its name comes from ESA's
        description of the MPH.
    generation_time : datetime | None
        Time in UTC when this header was made.
    len_sph : int
    num_cells : int
    len_cell : int
    subsystem : int
        This field is reserved in the specification, and its name comes from ESA's
        description of the MPH.
    obrc_flag : int
        On-board range compression flag. This field is reserved in the specification,
        and its name comes from ESA's description of the MPH.
    reference_time : datetime | None
        Time in UTC when the satellite clock read `reference_clock`.
    reference_clock : int
        Reading of the satellite clock, in steps of `clock_step`.
    clock_step : int, in ns
    software_version : tuple[int, ...]
        This field is reserved in the specification, and its name comes from ESA's
        description of the MPH.
    threshold_table_version : int
        The specification lists this field as text (format A2), but it is binary.
    reserved : int
    ascending_node_time : datetime | None
        Time in UTC of the state vector. The specification has no field 27, and there is
        no gap between fields 26 and 28.
    state_vector : StateVector
    """

    product_id: bytes | None
    product_type: int
    spacecraft: int
    start_time: datetime | None = field(metadata={'time_format': 'DD-MMM-YYYY hh:mm:ss.fff'})
    station_code: int
    confidence: int
    generation_time: datetime | None = field(metadata={'time_format': 'DD-MMM-YYYY hh:mm:ss.fff'})
    len_sph: int
    num_cells: int
    len_cell: int
    subsystem: int
    obrc_flag: int
    reference_time: datetime | None = field(metadata={'time_format': 'DD-MMM-YYYY hh:mm:ss.fff'})
    reference_clock: int
    clock_step: int = field(metadata={'unit': 'ns'})
    software_version: tuple[int, ...]
    threshold_table_version: int
    reserved: int
    ascending_node_time: datetime | None = field(metadata={'time_format': 'DD-MMM-YYYY hh:mm:ss.fff'})
    state_vector: StateVector


@dataclass(frozen=True)
class PowerSpectrum(Header):
    """The averaged power spectrum of one beam. The step of 234.4 Hz is taken from the
    specification, and has not been confirmed.

    Attributes
    ----------
    centre : float, in Hz
        Centre of gravity of the spectrum.
    width : float, in Hz
        Standard deviation of the spectrum.
    """

    centre: float = field(metadata={'unit': 'Hz', 'scale': (2344, 10)})
    width: float = field(metadata={'unit': 'Hz', 'scale': (2344, 10)})


@dataclass(frozen=True)
class NoisePower(Header):
    """The mean noise power of one beam, in units of the analogue-to-digital converter
    (ADC).

    Attributes
    ----------
    in_phase : float | None, in count
    quadrature : float | None, in count
    """

    in_phase: float | None = field(metadata={'unit': 'count', 'scale': (1, 1000), 'missing': -2})
    quadrature: float | None = field(metadata={'unit': 'count', 'scale': (1, 1000), 'missing': -2})


@dataclass(frozen=True)
class InternalCalibration(Header):
    """The internal calibration level monitoring factor of one beam.

    Attributes
    ----------
    level : float | None, in count
    """

    level: float | None = field(metadata={'unit': 'count', 'scale': (1, 1000), 'missing': -2})


@dataclass(frozen=True)
class ParameterTableIds(Header):
    """The version of each processing table that was used. The specification identifies
    most tables only by a symbol. The field names here follow those symbols, and the
    documentation of each such field shows its symbol.

    Attributes
    ----------
    global_threshold : int
        Global thresholds.
    static_parameters : int
    dynamic_parameters : int
    f_r : int
        FRb(n).
    t_orbit_ref_d : int
        Torbit,ref,D.
    unnamed_fore : int
        The symbol is a Greek letter with the subscript F. The letter is missing from
        the scanned specification.
    unnamed_mid : int
        The symbol is a missing Greek letter, as for `unnamed_fore`, with the subscript
        M.
    unnamed_aft : int
        The symbol is a missing Greek letter, as for `unnamed_fore`, with the subscript
        A.
    f_t : int
        FTb(n).
    c_adc : int
        CADC,b(n).
    t_orbit_ref_n : int
        Torbit,ref,N.
    f_n_fore : int
        FN,F, the normalisation factors of the fore beam.
    f_n_mid : int
        FN,M.
    f_n_aft : int
        FN,A.
    unnamed_n1 : int
        The symbol is a Greek letter with the subscript N,b(j,k). The letter is missing
        from the scanned specification.
    unnamed_n2 : int
        The symbol is printed in the same way as the symbol of `unnamed_n1`.
    m_eff : int
        Meff,b(j,k).
    n : int
        N(j,k).
    s_ref : int
        Sref,b(k).
    l_a : int
        LAB(ir,ic).
    l_z : int
        LZb(ir,ic).
    l_n : int
        LNb.
    m_a : int
        MAb.
    m_s : int
        MSb.
    n_a_fore : int
        NAF(v,ic).
    n_a_mid : int
        NAM(v,ic).
    n_a_aft : int
        NAA(v,ic).
    n_s_fore : int
        NSF(v,ic).
    n_s_mid : int
        NSM(v,ic).
    n_s_aft : int
        NSA(v,ic).
    n_n_fore : int
        NNF(v,ic).
    n_n_mid : int
        NNM(v,ic).
    n_n_aft : int
        NNA(v,ic).
    l_ref : int
        lref.
    a_fore : int
        aF(mu,ic).
    a_mid : int
        aM(mu,ic).
    a_aft : int
        aA(mu,ic).
    av_fore : int
        avF(k,ir,ic).
    av_mid : int
        avM(k,ir,ic).
    av_aft : int
        avA(k,ir,ic).
    i_b : int
        ib.
    reserved1 : int
    reserved2 : int
    meteo : int
        Meteorological table, in compressed form.
    f_n_fore_update : int
    f_n_mid_update : int
    f_n_aft_update : int
    wind_extraction_configuration : int
    reserved3 : int
    reserved4 : int
    """

    global_threshold: int
    static_parameters: int
    dynamic_parameters: int
    f_r: int
    t_orbit_ref_d: int
    unnamed_fore: int
    unnamed_mid: int
    unnamed_aft: int
    f_t: int
    c_adc: int
    t_orbit_ref_n: int
    f_n_fore: int
    f_n_mid: int
    f_n_aft: int
    unnamed_n1: int
    unnamed_n2: int
    m_eff: int
    n: int
    s_ref: int
    l_a: int
    l_z: int
    l_n: int
    m_a: int
    m_s: int
    n_a_fore: int
    n_a_mid: int
    n_a_aft: int
    n_s_fore: int
    n_s_mid: int
    n_s_aft: int
    n_n_fore: int
    n_n_mid: int
    n_n_aft: int
    l_ref: int
    a_fore: int
    a_mid: int
    a_aft: int
    av_fore: int
    av_mid: int
    av_aft: int
    i_b: int
    reserved1: int
    reserved2: int
    meteo: int
    f_n_fore_update: int
    f_n_mid_update: int
    f_n_aft_update: int
    wind_extraction_configuration: int
    reserved3: int
    reserved4: int


@dataclass(frozen=True)
class SpecificProductHeader(Header):
    """The specific product header (SPH) of a wind product.

    Attributes
    ----------
    reserved1 : int
    centre_latitude : float, in degrees_north
        Geodetic latitude.
    centre_longitude : float, in degrees_east
    heading : float, in degree
        Heading of the ground track at the centre of the product, clockwise from north.
    node_spacing : int, in m
        Mean distance between rows at the centre of the product.
    spectra : tuple[PowerSpectrum, ...]
        One item each for the fore, mid and aft beams, in that order.
    noise : tuple[NoisePower, ...]
        One item each for the fore, mid and aft beams, in that order.
    calibration : tuple[InternalCalibration, ...]
        One item each for the fore, mid and aft beams, in that order.
    reserved2 : int
    table_ids : ParameterTableIds
    """

    reserved1: int
    centre_latitude: float = field(metadata={'unit': 'degrees_north', 'range': (-90, 90), 'scale': (1, 1000)})
    centre_longitude: float = field(metadata={'unit': 'degrees_east', 'range': (0, 360), 'scale': (1, 1000)})
    heading: float = field(metadata={'unit': 'degree', 'expected_range': (0, 360), 'scale': (1, 1000)})
    node_spacing: int = field(metadata={'unit': 'm'})
    spectra: tuple[PowerSpectrum, ...]
    noise: tuple[NoisePower, ...]
    calibration: tuple[InternalCalibration, ...]
    reserved2: int
    table_ids: ParameterTableIds
