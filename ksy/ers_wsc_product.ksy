meta:
  id: ers_wsc_product
  title: ERS-1 wind scatterometer fast delivery product, AMI Wind (UWI)
  tags:
    - geospatial
    - scientific
  license: MIT
  ks-version: "0.11"
  imports:
    - ceos_record_header
    - ers_wsc_cell
  encoding: ISO-8859-1
doc: |
  One product, which holds the ocean winds of an area of 500 km by 500 km. It consists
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
doc-ref:
  - ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", table 4.3
  - https://earth.eo.esa.int/pcs/ers/cyclones/prod_especif.html ESA's description of the MPH
-webide-representation: '{mph}, {sph}'
seq:
  - id: mark
    size: 0
    if: ofs_cells < 0
    doc: |
      This field never has a value. Its condition makes the parser compute `ofs_cells`
      before the stream position changes.
  - id: mph
    type: main_product_header(is_little_endian)
  - id: wrong_file
    size: 0
    type: str
    valid:
      eq: '"a bare product; ers_wsc.ksy reads any file of a tape"'
    if: not is_wind and is_ceos_file
    doc: |
      This field never has a value. It makes parsing fail, with the text of `valid` in
      the error message.
  - id: sph
    type: specific_product_header(is_little_endian)
    if: is_wind
instances:
  cells:
    pos: ofs_cells
    type: ers_wsc_cell(is_little_endian)
    repeat: expr
    repeat-expr: 361
    if: is_wind
    -shape: [19, 19]
    doc: |
      The cells, row by row. They are read on demand, so that a long file opens
      quickly. If the product is truncated, the first use of `cells` raises an error.
      Do not use `cells` again after that error, because some languages then return
      only the cells before the truncation, with no error.
    doc-ref: Table 4.3, fields 106-126; table 4.2, fields 35-36
  is_wind:
    value: mph.product_type == product_type::wind
    doc: |
      True for a wind product. The specification defines no layout for the other type
      of product, AMI Wind Instrument Headers (EWII). For such a product, only `mph`
      is parsed.
  is_little_endian:
    value: sizes_ahead.is_little_endian
  remark:
    value: >-
      is_wind and _io.size.as<s8> - ofs_cells.as<s8> > (361 * 46).as<s8> ?
      "more follows this product; ers_uwi.ksy reads them all" : ""
    doc: |
      A note for a viewer that has this type as its top level, and would otherwise
      show the first of many products with no sign that more follow. The note is empty
      if the type is nested in a grammar for a whole file.
  ofs_cells:
    value: _io.pos + 176 + 166
    doc: |
      The offset in the stream at which the cells start. Every look-ahead is relative
      to this offset, because the generated Perl code would not remember an offset of
      0.
  sizes_ahead:
    pos: ofs_cells - (176 + 166) + 70
    type: little_endian_sizes
    doc: A look-ahead at the three sizes in the MPH, which show the byte order.
  len_sph_as_little_endian:
    pos: ofs_cells - (176 + 166) + 70
    type: u4le
    doc: The same as `sizes_ahead.len_sph`.
  as_ceos_record:
    pos: ofs_cells - (176 + 166) + 4
    type: possible_type_codes
    doc: A look-ahead at the position where a CEOS file has its first type codes.
  is_ceos_file:
    value: not is_wind and as_ceos_record.opens_a_file
    -webide-parse-mode: lazy
types:
  main_product_header:
    meta:
      endian:
        switch-on: is_little_endian
        cases:
          true: le
          false: be
    doc: The main product header (MPH), which all ERS fast delivery products share.
    -webide-representation: '{product_type} {spacecraft} {start_time}'
    params:
      - id: is_little_endian
        type: bool
    seq:
      - id: product_id
        size: 17
        doc: |
          A binary id. This field is reserved in the specification, and its name comes
          from ESA's description of the MPH.
        doc-ref: Table 4.3, field 9 (bytes 21-37)
      - id: product_type
        type: u1
        enum: product_type
        doc-ref: Table 4.3, field 10 (byte 38)
      - id: spacecraft
        type: u1
        enum: spacecraft
        doc-ref: Table 4.3, field 11 (byte 39)
      - id: start_time
        size: 24
        type: str
        pad-right: 0x20
        -time-format: DD-MMM-YYYY hh:mm:ss.fff
        doc: Time in UTC at the sub-satellite point where the product starts.
        doc-ref: Table 4.3, field 12 (bytes 40-63)
      - id: station_code
        type: u1
        enum: station_code
        doc: |
          Station that processed the data. The names follow the specification. ESA's
          description of the MPH swaps codes 3 and 4, so these two names are uncertain.
        doc-ref: Table 4.3, field 13 (byte 64)
      - id: confidence
        type: u2
        doc: |
          This field is reserved in the specification, and its name comes from ESA's
          description of the MPH.
        doc-ref: Table 4.3, field 14 (bytes 65-66)
      - id: generation_time
        size: 24
        type: str
        pad-right: 0x20
        -time-format: DD-MMM-YYYY hh:mm:ss.fff
        doc: Time in UTC when this header was made.
        doc-ref: Table 4.3, field 15 (bytes 67-90)
      - id: len_sph
        type: u4
        valid:
          eq: 'product_type == product_type::wind ? 166.as<u4> : len_sph'
        doc-ref: Table 4.3, field 16 (bytes 91-94)
      - id: num_cells
        type: u4
        valid:
          eq: 'product_type == product_type::wind ? 361.as<u4> : num_cells'
        doc-ref: Table 4.3, field 17 (bytes 95-98)
      - id: len_cell
        type: u4
        valid:
          eq: 'product_type == product_type::wind ? 46.as<u4> : len_cell'
        doc-ref: Table 4.3, field 18 (bytes 99-102)
      - id: subsystem
        type: u1
        doc: |
          This field is reserved in the specification, and its name comes from ESA's
          description of the MPH.
        doc-ref: Table 4.3, field 19 (byte 103)
      - id: obrc_flag
        type: u1
        doc: |
          On-board range compression flag. This field is reserved in the
          specification, and its name comes from ESA's description of the MPH.
        doc-ref: Table 4.3, field 20 (byte 104)
      - id: reference_time
        size: 24
        type: str
        pad-right: 0x20
        -time-format: DD-MMM-YYYY hh:mm:ss.fff
        doc: Time in UTC when the satellite clock read `reference_clock`.
        doc-ref: Table 4.3, field 21 (bytes 105-128)
      - id: reference_clock
        type: u4
        doc: Reading of the satellite clock, in steps of `clock_step`.
        doc-ref: Table 4.3, field 22 (bytes 129-132)
      - id: clock_step
        type: u4
        -unit: ns
        doc-ref: Table 4.3, field 23 (bytes 133-136)
      - id: software_version
        type: s2
        repeat: expr
        repeat-expr: 4
        doc: |
          This field is reserved in the specification, and its name comes from ESA's
          description of the MPH.
        doc-ref: Table 4.3, field 24 (bytes 137-144)
      - id: threshold_table_version
        type: u2
        doc: The specification lists this field as text (format A2), but it is binary.
        doc-ref: Table 4.3, field 25 (bytes 145-146)
      - id: reserved
        type: u2
        doc-ref: Table 4.3, field 26 (bytes 147-148)
      - id: ascending_node_time
        size: 24
        type: str
        pad-right: 0x20
        -time-format: DD-MMM-YYYY hh:mm:ss.fff
        doc: |
          Time in UTC of the state vector. The specification has no field 27, and
          there is no gap between fields 26 and 28.
        doc-ref: Table 4.3, field 28 (bytes 149-172)
      - id: state_vector
        type: state_vector(is_little_endian)
        doc-ref: Table 4.3, fields 29-34 (bytes 173-196)
  state_vector:
    meta:
      endian:
        switch-on: is_little_endian
        cases:
          true: le
          false: be
    doc: |
      Position and velocity of the satellite at the ascending node, in an Earth-fixed
      frame.
    -webide-representation: '({x:dec}, {y:dec}, {z:dec}) m, ({velocity_x:dec}, {velocity_y:dec}, {velocity_z:dec}) m/s'
    params:
      - id: is_little_endian
        type: bool
    seq:
      - id: x_raw
        type: s4
        doc: In units of 0.01 m.
        doc-ref: Table 4.3, field 29 (bytes 173-176)
      - id: y_raw
        type: s4
        doc: In units of 0.01 m.
        doc-ref: Table 4.3, field 30 (bytes 177-180)
      - id: z_raw
        type: s4
        doc: In units of 0.01 m.
        doc-ref: Table 4.3, field 31 (bytes 181-184)
      - id: velocity_x_raw
        type: s4
        doc: In units of 0.00001 m/s.
        doc-ref: Table 4.3, field 32 (bytes 185-188)
      - id: velocity_y_raw
        type: s4
        doc: In units of 0.00001 m/s.
        doc-ref: Table 4.3, field 33 (bytes 189-192)
      - id: velocity_z_raw
        type: s4
        doc: In units of 0.00001 m/s.
        doc-ref: Table 4.3, field 34 (bytes 193-196)
    instances:
      x:
        value: x_raw.as<f8> / 100.0
        -unit: m
      y:
        value: y_raw.as<f8> / 100.0
        -unit: m
      z:
        value: z_raw.as<f8> / 100.0
        -unit: m
      velocity_x:
        value: velocity_x_raw.as<f8> / 100000.0
        -unit: m s-1
      velocity_y:
        value: velocity_y_raw.as<f8> / 100000.0
        -unit: m s-1
      velocity_z:
        value: velocity_z_raw.as<f8> / 100000.0
        -unit: m s-1
  specific_product_header:
    meta:
      endian:
        switch-on: is_little_endian
        cases:
          true: le
          false: be
    doc: The specific product header (SPH) of a wind product.
    -webide-representation: 'centre {centre_latitude:dec}°N {centre_longitude:dec}°E, heading {heading:dec}°'
    params:
      - id: is_little_endian
        type: bool
    seq:
      - id: reserved1
        type: u2
        doc-ref: Table 4.3, field 35 (bytes 197-198)
      - id: centre_latitude_raw
        type: s4
        doc: In units of 0.001 degree.
        doc-ref: Table 4.3, field 36 (bytes 199-202)
      - id: centre_longitude_raw
        type: s4
        doc: In units of 0.001 degree.
        doc-ref: Table 4.3, field 37 (bytes 203-206)
      - id: heading_raw
        type: s4
        doc: In units of 0.001 degree.
        doc-ref: Table 4.3, field 38 (bytes 207-210)
      - id: node_spacing
        type: u2
        -unit: m
        doc: Mean distance between rows at the centre of the product.
        doc-ref: Table 4.3, field 39 (bytes 211-212)
      - id: spectra
        type: power_spectrum(is_little_endian)
        repeat: expr
        repeat-expr: 3
        doc: One item each for the fore, mid and aft beams, in that order.
        doc-ref: Table 4.3, fields 40-45 (bytes 213-224)
      - id: noise
        type: noise_power(is_little_endian)
        repeat: expr
        repeat-expr: 3
        doc: One item each for the fore, mid and aft beams, in that order.
        doc-ref: Table 4.3, fields 46-51 (bytes 225-248)
      - id: calibration
        type: internal_calibration(is_little_endian)
        repeat: expr
        repeat-expr: 3
        doc: One item each for the fore, mid and aft beams, in that order.
        doc-ref: Table 4.3, fields 52-54 (bytes 249-260)
      - id: reserved2
        type: u2
        doc-ref: Table 4.3, field 55 (bytes 261-262)
      - id: table_ids
        type: parameter_table_ids(is_little_endian)
        doc-ref: Table 4.3, fields 56-105 (bytes 263-362)
    instances:
      centre_latitude:
        value: centre_latitude_raw.as<f8> / 1000.0
        -unit: degrees_north
        -range: [-90, 90]
        doc: Geodetic latitude.
      centre_longitude:
        value: centre_longitude_raw.as<f8> / 1000.0
        -unit: degrees_east
        -range: [0, 360]
      heading:
        value: heading_raw.as<f8> / 1000.0
        -unit: degree
        -expected-range: [0, 360]
        doc: |
          Heading of the ground track at the centre of the product, clockwise from
          north.
  power_spectrum:
    meta:
      endian:
        switch-on: is_little_endian
        cases:
          true: le
          false: be
    doc: |
      The averaged power spectrum of one beam. The step of 234.4 Hz is taken from the
      specification, and has not been confirmed.
    -webide-representation: 'centre {centre:dec} Hz, width {width:dec} Hz'
    params:
      - id: is_little_endian
        type: bool
    seq:
      - id: centre_raw
        type: s2
        doc: In units of 234.4 Hz.
        doc-ref: Table 4.3, fields 40, 42, 44
      - id: width_raw
        type: u2
        doc: In units of 234.4 Hz.
        doc-ref: Table 4.3, fields 41, 43, 45
    instances:
      centre:
        value: centre_raw.as<f8> * 2344 / 10.0
        -unit: Hz
        doc: Centre of gravity of the spectrum.
      width:
        value: width_raw.as<f8> * 2344 / 10.0
        -unit: Hz
        doc: Standard deviation of the spectrum.
  noise_power:
    meta:
      endian:
        switch-on: is_little_endian
        cases:
          true: le
          false: be
    doc: |
      The mean noise power of one beam, in units of the analogue-to-digital converter
      (ADC).
    -webide-representation: 'I {in_phase:dec}, Q {quadrature:dec} ADC'
    params:
      - id: is_little_endian
        type: bool
    seq:
      - id: in_phase_raw
        type: s4
        doc: In steps of 0.001 ADC units. The value -2 means that the beam is missing.
        doc-ref: Table 4.3, fields 46, 48, 50
      - id: quadrature_raw
        type: s4
        doc: In steps of 0.001 ADC units. The value -2 means that the beam is missing.
        doc-ref: Table 4.3, fields 47, 49, 51
    instances:
      in_phase:
        value: in_phase_raw.as<f8> / 1000.0
        if: has_in_phase
        -unit: count
      quadrature:
        value: quadrature_raw.as<f8> / 1000.0
        if: has_quadrature
        -unit: count
      has_in_phase:
        value: in_phase_raw != -2
      has_quadrature:
        value: quadrature_raw != -2
  internal_calibration:
    meta:
      endian:
        switch-on: is_little_endian
        cases:
          true: le
          false: be
    doc: The internal calibration level monitoring factor of one beam.
    -webide-representation: '{level:dec} ADC'
    params:
      - id: is_little_endian
        type: bool
    seq:
      - id: level_raw
        type: s4
        doc: In steps of 0.001 ADC units. The value -2 means that the beam is missing.
        doc-ref: Table 4.3, fields 52-54
    instances:
      level:
        value: level_raw.as<f8> / 1000.0
        if: has_level
        -unit: count
      has_level:
        value: level_raw != -2
  parameter_table_ids:
    meta:
      endian:
        switch-on: is_little_endian
        cases:
          true: le
          false: be
    doc: |
      The version of each processing table that was used. The specification identifies
      most tables only by a symbol. The field names here follow those symbols, and the
      documentation of each such field shows its symbol.
    -webide-representation: 'thresholds {global_threshold:dec}, meteo {meteo:dec}, ...'
    params:
      - id: is_little_endian
        type: bool
    seq:
      - id: global_threshold
        type: u2
        doc: Global thresholds.
        doc-ref: Table 4.3, field 56 (bytes 263-264)
      - id: static_parameters
        type: u2
        doc-ref: Table 4.3, field 57 (bytes 265-266)
      - id: dynamic_parameters
        type: u2
        doc-ref: Table 4.3, field 58 (bytes 267-268)
      - id: f_r
        type: u2
        doc: FRb(n).
        doc-ref: Table 4.3, field 59 (bytes 269-270)
      - id: t_orbit_ref_d
        type: u2
        doc: Torbit,ref,D.
        doc-ref: Table 4.3, field 60 (bytes 271-272)
      - id: unnamed_fore
        type: u2
        doc: |
          The symbol is a Greek letter with the subscript F. The letter is missing
          from the scanned specification.
        doc-ref: Table 4.3, field 61 (bytes 273-274)
      - id: unnamed_mid
        type: u2
        doc: |
          The symbol is a missing Greek letter, as for `unnamed_fore`, with the
          subscript M.
        doc-ref: Table 4.3, field 62 (bytes 275-276)
      - id: unnamed_aft
        type: u2
        doc: |
          The symbol is a missing Greek letter, as for `unnamed_fore`, with the
          subscript A.
        doc-ref: Table 4.3, field 63 (bytes 277-278)
      - id: f_t
        type: u2
        doc: FTb(n).
        doc-ref: Table 4.3, field 64 (bytes 279-280)
      - id: c_adc
        type: u2
        doc: CADC,b(n).
        doc-ref: Table 4.3, field 65 (bytes 281-282)
      - id: t_orbit_ref_n
        type: u2
        doc: Torbit,ref,N.
        doc-ref: Table 4.3, field 66 (bytes 283-284)
      - id: f_n_fore
        type: u2
        doc: FN,F, the normalisation factors of the fore beam.
        doc-ref: Table 4.3, field 67 (bytes 285-286)
      - id: f_n_mid
        type: u2
        doc: FN,M.
        doc-ref: Table 4.3, field 68 (bytes 287-288)
      - id: f_n_aft
        type: u2
        doc: FN,A.
        doc-ref: Table 4.3, field 69 (bytes 289-290)
      - id: unnamed_n1
        type: u2
        doc: |
          The symbol is a Greek letter with the subscript N,b(j,k). The letter is
          missing from the scanned specification.
        doc-ref: Table 4.3, field 70 (bytes 291-292)
      - id: unnamed_n2
        type: u2
        doc: The symbol is printed in the same way as the symbol of `unnamed_n1`.
        doc-ref: Table 4.3, field 71 (bytes 293-294)
      - id: m_eff
        type: u2
        doc: Meff,b(j,k).
        doc-ref: Table 4.3, field 72 (bytes 295-296)
      - id: n
        type: u2
        doc: N(j,k).
        doc-ref: Table 4.3, field 73 (bytes 297-298)
      - id: s_ref
        type: u2
        doc: Sref,b(k).
        doc-ref: Table 4.3, field 74 (bytes 299-300)
      - id: l_a
        type: u2
        doc: LAB(ir,ic).
        doc-ref: Table 4.3, field 75 (bytes 301-302)
      - id: l_z
        type: u2
        doc: LZb(ir,ic).
        doc-ref: Table 4.3, field 76 (bytes 303-304)
      - id: l_n
        type: u2
        doc: LNb.
        doc-ref: Table 4.3, field 77 (bytes 305-306)
      - id: m_a
        type: u2
        doc: MAb.
        doc-ref: Table 4.3, field 78 (bytes 307-308)
      - id: m_s
        type: u2
        doc: MSb.
        doc-ref: Table 4.3, field 79 (bytes 309-310)
      - id: n_a_fore
        type: u2
        doc: NAF(v,ic).
        doc-ref: Table 4.3, field 80 (bytes 311-312)
      - id: n_a_mid
        type: u2
        doc: NAM(v,ic).
        doc-ref: Table 4.3, field 81 (bytes 313-314)
      - id: n_a_aft
        type: u2
        doc: NAA(v,ic).
        doc-ref: Table 4.3, field 82 (bytes 315-316)
      - id: n_s_fore
        type: u2
        doc: NSF(v,ic).
        doc-ref: Table 4.3, field 83 (bytes 317-318)
      - id: n_s_mid
        type: u2
        doc: NSM(v,ic).
        doc-ref: Table 4.3, field 84 (bytes 319-320)
      - id: n_s_aft
        type: u2
        doc: NSA(v,ic).
        doc-ref: Table 4.3, field 85 (bytes 321-322)
      - id: n_n_fore
        type: u2
        doc: NNF(v,ic).
        doc-ref: Table 4.3, field 86 (bytes 323-324)
      - id: n_n_mid
        type: u2
        doc: NNM(v,ic).
        doc-ref: Table 4.3, field 87 (bytes 325-326)
      - id: n_n_aft
        type: u2
        doc: NNA(v,ic).
        doc-ref: Table 4.3, field 88 (bytes 327-328)
      - id: l_ref
        type: u2
        doc: lref.
        doc-ref: Table 4.3, field 89 (bytes 329-330)
      - id: a_fore
        type: u2
        doc: aF(mu,ic).
        doc-ref: Table 4.3, field 90 (bytes 331-332)
      - id: a_mid
        type: u2
        doc: aM(mu,ic).
        doc-ref: Table 4.3, field 91 (bytes 333-334)
      - id: a_aft
        type: u2
        doc: aA(mu,ic).
        doc-ref: Table 4.3, field 92 (bytes 335-336)
      - id: av_fore
        type: u2
        doc: avF(k,ir,ic).
        doc-ref: Table 4.3, field 93 (bytes 337-338)
      - id: av_mid
        type: u2
        doc: avM(k,ir,ic).
        doc-ref: Table 4.3, field 94 (bytes 339-340)
      - id: av_aft
        type: u2
        doc: avA(k,ir,ic).
        doc-ref: Table 4.3, field 95 (bytes 341-342)
      - id: i_b
        type: u2
        doc: ib.
        doc-ref: Table 4.3, field 96 (bytes 343-344)
      - id: reserved1
        type: u2
        doc-ref: Table 4.3, field 97 (bytes 345-346)
      - id: reserved2
        type: u2
        doc-ref: Table 4.3, field 98 (bytes 347-348)
      - id: meteo
        type: u2
        doc: Meteorological table, in compressed form.
        doc-ref: Table 4.3, field 99 (bytes 349-350)
      - id: f_n_fore_update
        type: u2
        doc-ref: Table 4.3, field 100 (bytes 351-352)
      - id: f_n_mid_update
        type: u2
        doc-ref: Table 4.3, field 101 (bytes 353-354)
      - id: f_n_aft_update
        type: u2
        doc-ref: Table 4.3, field 102 (bytes 355-356)
      - id: wind_extraction_configuration
        type: u2
        doc-ref: Table 4.3, field 103 (bytes 357-358)
      - id: reserved3
        type: u2
        doc-ref: Table 4.3, field 104 (bytes 359-360)
      - id: reserved4
        type: u2
        doc-ref: Table 4.3, field 105 (bytes 361-362)
  little_endian_sizes:
    doc: |
      The sizes in the MPH, read as little-endian to test whether that byte order is
      correct.
    -webide-representation: 'a look-ahead for the byte order'
    seq:
      - id: len_sph
        type: u4le
      - id: num_cells
        type: u4le
      - id: len_cell
        type: u4le
    instances:
      is_little_endian:
        value: >-
          len_sph != 0 ? (len_sph >> 16) == 0 :
          num_cells != 0 ? (num_cells >> 16) == 0 :
          len_cell != 0 and (len_cell >> 16) == 0
        doc: |
          The first size that is not 0 decides the byte order. A size is below 65,536,
          and the wrong byte order would make it larger. If all three sizes are 0, we
          assume big-endian.
  possible_type_codes:
    doc: |
      This is a separate type because the generated Go code does not compile if an
      enum instance has a `pos`.
    -webide-representation: '{kind}'
    seq:
      - id: kind
        type: u4be
        enum: ceos_record_header::record_kind
    instances:
      opens_a_file:
        value: >-
          kind == ceos_record_header::record_kind::volume_descriptor or
          kind == ceos_record_header::record_kind::file_descriptor or
          kind == ceos_record_header::record_kind::null_volume_descriptor
enums:
  product_type:
    8:
      id: wind
      -orig-id: UWI
    18:
      id: instrument_headers
      -orig-id: EWII
  spacecraft:
    1: ers_1
    2:
      id: ers_2
      doc: This code comes from ESA's description of the MPH.
  station_code:
    1: kiruna
    2: fucino
    3: maspalomas
    4: gatineau
    5: frascati
    6:
      id: prince_albert
      doc: |
        This code is not in the specification. It comes from ESA's description of the
        MPH and from CODA's definitions, which agree on it.
