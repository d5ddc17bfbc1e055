# Generated from ksy/ by `make generate`. Do not edit.
meta:
  id: ers_uwi
  title: ERS wind scatterometer fast delivery products, bare and end to end
  tags:
    - geospatial
    - scientific
  license: MIT
  ks-version: '0.11'
  encoding: ISO-8859-1
doc: |
  Ocean winds from the wind scatterometer of the ERS satellites, as products of the
  type AMI Wind (UWI). This grammar reads a file of any number of such products, one
  after another, in either byte order. We expect ESA's single-orbit files to have this
  form, but we have not seen such a file.

  The products are "bare": they are not wrapped in the tape records of the Committee
  on Earth Observation Satellites (CEOS). For the files of a tape, use ers_wsc.ksy.
  ESA's specification describes such a tape, whose format is called WSC.FDC (Wind
  Scatterometer Fast Delivery Copy). The byte positions in `doc-ref` are from that
  document, so subtract 20 to get a position in a bare product.

  A product covers 500 km by 500 km. It has a main product header (MPH), a specific
  product header (SPH), and 19 rows of 19 `cells` that lie 25 km apart. Each cell has
  a position, a wind, and the measurements of three radar beams: fore, mid and aft.
  A field such as `wind_speed` is in the physical unit that its `-unit` key names, and
  `wind_speed_raw` is the stored integer. Times are text, in UTC.

  Other terms:

  * ERS is the European Remote Sensing satellite of the European Space Agency (ESA).
  * AMI is its Active Microwave Instrument, which includes the wind scatterometer.
  * AMI Wind Instrument Headers (EWII) is a second type of product. It holds no winds
    and its layout is not published, so test `is_wind` before using `sph` or `cells`.
  * sigma0 is the radar backscatter in decibels, and Kp is its noise in percent.
  * SAR is the satellite's synthetic aperture radar, whose tapes have similar records.
  * CODA is a library for satellite data, which has definitions of ERS products.
  * BUFR is a data format of the World Meteorological Organization (WMO).
  * A look-ahead is a field that reads bytes early, to decide how to parse them.

  The compiler ignores keys that start with a hyphen. Besides `-unit`, we use these:

  * `-range` has the possible values, and `-expected-range` has the usual values.
  * `-shape` has the lengths of the axes of a repeated field.
  * `-time-format` is the form of a time that is stored as text.
  * `-letters` marks a code that is stored as letters.
  * `-orig-id` is ESA's name, and the `-webide-` keys control the Kaitai Web IDE.

  This grammar follows ESA's specification, and has been tested only on synthetic
  products. Where the specification is silent, we assume that:

  * `wind_direction` is where the wind blows from, clockwise from north.
  * Rows follow the satellite's track, and the first cell of a row is nearest to the
    track.
  * A Kp of 255 means that the value is missing.
  * A product may have either byte order, and the sizes in its MPH show which order.
  * The fields that the specification calls reserved are as in ESA's description of
    the MPH. We have no source for the bits of a cell's `confidence`.

  The specification uses station code 3 for Maspalomas and 4 for Gatineau, and this
  grammar does the same. ESA's description of the MPH swaps the two codes.

  The grammar reads undamaged, uncompressed files. Parsing fails if a file is
  truncated, is padded or has a header before the data. The command `ers-wsc extract`,
  from the Python package ers-wsc, writes the products of such a file as a plain tape.
  Add `--salvage` for a truncated file. `cells` is read on demand, so keep the stream
  open. Load a compressed stream into memory first, because the parser seeks.

  A missing wind, sigma0 or Kp has no value. With the unmodified Kaitai Struct compiler
  0.11, the following languages need care:

  * C++: a missing value reads as an arbitrary number. Test `has_wind_speed`,
    `has_sigma0` and the other `has_` fields first.
  * Go, Nim and Rust: a missing value reads as 0. Test the same fields first.
  * Perl: `antenna` is undefined. The `beams` are fore, mid and aft, in that order.
  * Lua: the runtime lacks ISO-8859-1. Replace it with ASCII throughout this file.
  * Nim 1.6: put ``proc `div`*(a, b: float): float = a / b`` in floatdiv.nim, and
    build with `--import:floatdiv --path:. --experimental:overloadableEnums
    --rangeChecks:off`.
  * Perl and Nim ignore `valid`. Each check is therefore repeated by a field named
    `invalid_...`, which reads past the end of the file if the check fails. These
    fields never have a value.
  * C#: an enum holds only a signed 32-bit number. In every language, three keys of
    `record_kind` are therefore negative: they are the four type codes, read as such a
    number. Compare a kind by its name.
doc-ref:
  - ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", table 4.3
  - https://earth.eo.esa.int/pcs/ers/cyclones/prod_especif.html ESA's description of the MPH
seq:
  - id: products
    size: extents[_index].sizes.len_product
    type: ers_wsc_product
    repeat: expr
    repeat-expr: num_products
  - id: wrong_file
    size: 0
    type: str
    valid:
      eq: '"a bare product; ers_wsc.ksy reads any file of a tape"'
    if: not _io.eof and begins_like_a_tape
    doc: |
      This field never has a value. It makes parsing fail, with the text of `valid` in
      the error message.
  - id: invalid_wrong_file
    size: _io.size + 1
    if: >-
      (not _io.eof and begins_like_a_tape) and
      (wrong_file != ("a bare product; ers_wsc.ksy reads any file of a tape"))
  - id: not_a_product
    size: 0
    type: str
    valid:
      eq: >-
        "a product, but the bytes here are not a product; ers-wsc extract finds the products in a
        file that is padded, is packed or has a header"
    if: not _io.eof
    doc: |
      This field never has a value. It makes parsing fail, with the text of `valid` in
      the error message.
  - id: invalid_not_a_product
    size: _io.size + 1
    if: >-
      (not _io.eof) and
      (not_a_product !=
      ("a product, but the bytes here are not a product; ers-wsc extract finds the products in a
      file that is padded, is packed or has a header"))
instances:
  extents:
    pos: 0
    type: extent
    repeat: eos
    doc: |
      A look-ahead that finds the length of each product, which is stated only in the
      product's own header. It covers the same bytes as `products`, so you can ignore
      it.
  num_products:
    value: >-
      extents.size == 0 ? 0.as<s4> :
      extents[extents.size - 1].sizes.is_product ? extents.size.as<s4> : (extents.size - 1).as<s4>
  as_ceos_record:
    pos: 4
    type: possible_type_codes
    if: num_products == 0 and _io.size >= 8
    doc: A look-ahead at the position where a tape file has its first type codes.
  begins_like_a_tape:
    value: 'num_products == 0 and _io.size >= 8 ? as_ceos_record.opens_a_file : false'
    -webide-parse-mode: lazy
types:
  ers_wsc_product:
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
        type: main_product_header
      - id: wrong_file
        size: 0
        type: str
        valid:
          eq: '"a bare product; ers_wsc.ksy reads any file of a tape"'
        if: not is_wind and is_ceos_file
        doc: |
          This field never has a value. It makes parsing fail, with the text of `valid` in
          the error message.
      - id: invalid_wrong_file
        size: _io.size + 1
        if: >-
          (not is_wind and is_ceos_file) and
          (wrong_file != ("a bare product; ers_wsc.ksy reads any file of a tape"))
      - id: sph
        type: specific_product_header
        if: is_wind
    instances:
      cells:
        pos: ofs_cells
        type: ers_wsc_cell
        repeat: expr
        repeat-expr: 361
        if: is_wind
        -shape:
          - 19
          - 19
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
          "more follows this product; ers_uwi.ksy reads them all" :
          ""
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
  main_product_header:
    meta:
      endian:
        switch-on: is_little_endian
        cases:
          true: le
          false: be
    doc: The main product header (MPH), which all ERS fast delivery products share.
    -webide-representation: '{product_type} {spacecraft} {start_time}'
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
      - id: invalid_len_sph
        size: _io.size + 1
        if: 'len_sph != (product_type == product_type::wind ? 166.as<u4> : len_sph)'
      - id: num_cells
        type: u4
        valid:
          eq: 'product_type == product_type::wind ? 361.as<u4> : num_cells'
        doc-ref: Table 4.3, field 17 (bytes 95-98)
      - id: invalid_num_cells
        size: _io.size + 1
        if: 'num_cells != (product_type == product_type::wind ? 361.as<u4> : num_cells)'
      - id: len_cell
        type: u4
        valid:
          eq: 'product_type == product_type::wind ? 46.as<u4> : len_cell'
        doc-ref: Table 4.3, field 18 (bytes 99-102)
      - id: invalid_len_cell
        size: _io.size + 1
        if: 'len_cell != (product_type == product_type::wind ? 46.as<u4> : len_cell)'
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
        type: state_vector
        doc-ref: Table 4.3, fields 29-34 (bytes 173-196)
    instances:
      is_little_endian:
        value: _parent.is_little_endian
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
    -webide-representation:
      "({x:dec}, {y:dec}, {z:dec}) m, ({velocity_x:dec}, {velocity_y:dec}, {velocity_z:dec}) m/s"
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
      is_little_endian:
        value: _parent.is_little_endian
  specific_product_header:
    meta:
      endian:
        switch-on: is_little_endian
        cases:
          true: le
          false: be
    doc: The specific product header (SPH) of a wind product.
    -webide-representation:
      "centre {centre_latitude:dec}°N {centre_longitude:dec}°E, heading {heading:dec}°"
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
        type: power_spectrum
        repeat: expr
        repeat-expr: 3
        doc: One item each for the fore, mid and aft beams, in that order.
        doc-ref: Table 4.3, fields 40-45 (bytes 213-224)
      - id: noise
        type: noise_power
        repeat: expr
        repeat-expr: 3
        doc: One item each for the fore, mid and aft beams, in that order.
        doc-ref: Table 4.3, fields 46-51 (bytes 225-248)
      - id: calibration
        type: internal_calibration
        repeat: expr
        repeat-expr: 3
        doc: One item each for the fore, mid and aft beams, in that order.
        doc-ref: Table 4.3, fields 52-54 (bytes 249-260)
      - id: reserved2
        type: u2
        doc-ref: Table 4.3, field 55 (bytes 261-262)
      - id: table_ids
        type: parameter_table_ids
        doc-ref: Table 4.3, fields 56-105 (bytes 263-362)
    instances:
      centre_latitude:
        value: centre_latitude_raw.as<f8> / 1000.0
        -unit: degrees_north
        -range:
          - -90
          - 90
        doc: Geodetic latitude.
      centre_longitude:
        value: centre_longitude_raw.as<f8> / 1000.0
        -unit: degrees_east
        -range:
          - 0
          - 360
      heading:
        value: heading_raw.as<f8> / 1000.0
        -unit: degree
        -expected-range:
          - 0
          - 360
        doc: |
          Heading of the ground track at the centre of the product, clockwise from
          north.
      is_little_endian:
        value: _parent.is_little_endian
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
    -webide-representation: centre {centre:dec} Hz, width {width:dec} Hz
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
      is_little_endian:
        value: _parent.is_little_endian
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
    -webide-representation: I {in_phase:dec}, Q {quadrature:dec} ADC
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
      is_little_endian:
        value: _parent.is_little_endian
  internal_calibration:
    meta:
      endian:
        switch-on: is_little_endian
        cases:
          true: le
          false: be
    doc: The internal calibration level monitoring factor of one beam.
    -webide-representation: '{level:dec} ADC'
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
      is_little_endian:
        value: _parent.is_little_endian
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
    -webide-representation: thresholds {global_threshold:dec}, meteo {meteo:dec}, ...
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
    instances:
      is_little_endian:
        value: _parent.is_little_endian
  ers_wsc_cell:
    meta:
      endian:
        switch-on: is_little_endian
        cases:
          true: le
          false: be
    doc: |
      One node of a product's grid. It holds the position, the measurements of the three
      radar beams, and the wind that was derived from them. A cell is 46 bytes long. The
      first cell ends at byte 408 of its record, which is why a cell is sometimes called a
      408-byte record. The byte positions here refer to that first cell.

      Each `_raw` field has an instance in physical units. The instance has no value if
      the field holds its sentinel, which is the stored number that means "missing". In
      C++, Go, Nim and Rust, an instance with no value reads as a number, so test the
      matching `has_` instance first.
    doc-ref: ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", table 4.3
    -webide-representation:
      "node {node_number:dec} at {latitude:dec}°N {longitude:dec}°E, \
      wind {wind_speed:dec} m/s from {wind_direction:dec}°"
    seq:
      - id: node_number
        type: s4
        doc: |
          Normally 1 to 361, in file order. The grammar also accepts a tape that numbers
          its cells differently.
        doc-ref: Table 4.3, field 106 (bytes 363-366)
      - id: latitude_raw
        type: s4
        doc: In units of 0.001 degree.
        doc-ref: Table 4.3, field 107 (bytes 367-370)
      - id: longitude_raw
        type: s4
        doc: In units of 0.001 degree.
        doc-ref: Table 4.3, field 108 (bytes 371-374)
      - id: beams
        type: beam(_index.as<s4>)
        repeat: expr
        repeat-expr: 3
        doc: The fore, mid and aft beams, in that order.
        doc-ref: Table 4.3, fields 109-123 (bytes 375-404)
      - id: wind_speed_raw
        type: u1
        doc: In units of 0.2 m/s. The value 255 means that no wind could be derived.
        doc-ref: Table 4.3, field 124 (byte 405)
      - id: wind_direction_raw
        type: u1
        doc: In units of 2 degrees. The value 255 means that no wind could be derived.
        doc-ref: Table 4.3, field 125 (byte 406)
      - id: confidence
        type: u2
        doc: |
          This field is reserved in the specification. AMI Wind (UWI) products store
          confidence flags here, but we have no source for their bit positions.
        doc-ref: Table 4.3, field 126 (bytes 407-408)
    instances:
      latitude:
        value: latitude_raw.as<f8> / 1000.0
        -unit: degrees_north
        -range:
          - -90
          - 90
        doc: Geodetic latitude.
      longitude:
        value: longitude_raw.as<f8> / 1000.0
        -unit: degrees_east
        -range:
          - 0
          - 360
      wind_speed:
        value: wind_speed_raw.as<f8> / 5.0
        if: has_wind_speed
        -unit: m s-1
        doc: Equivalent neutral wind at a height of 10 m.
      wind_direction:
        value: wind_direction_raw.as<f8> * 2.0
        if: has_wind_direction
        -unit: degree
        -range:
          - 0
          - 360
        doc: |
          Measured clockwise from north. We assume that this is the direction that the
          wind blows from.
      has_wind_speed:
        value: wind_speed_raw != 255
      has_wind_direction:
        value: wind_direction_raw != 255
      is_little_endian:
        value: _parent.is_little_endian
  beam:
    meta:
      endian:
        switch-on: is_little_endian
        cases:
          true: le
          false: be
    doc: The measurements of one antenna at the cell.
    -webide-representation:
      "{antenna}: σ° {sigma0:dec} dB, incidence {incidence_angle:dec}°, look {look_angle:dec}°, \
      Kp {kp:dec} %"
    params:
      - id: index
        type: s4
    seq:
      - id: sigma0_raw
        type: s4
        doc: |
          In units of 0.0000001 dB. The value -999999999 means that the beam is
          missing.
        doc-ref: Table 4.3, fields 109, 114, 119
      - id: incidence_angle_raw
        type: s2
        doc: In units of 0.1 degree.
        doc-ref: Table 4.3, fields 110, 115, 120
      - id: look_angle_raw
        type: s2
        doc: |
          In units of 0.1 degree. The specification does not state the unit for the
          fore beam.
        doc-ref: Table 4.3, fields 111, 116, 121
      - id: kp_raw
        type: u1
        doc: In percent. We assume that 255 means that the value is missing.
        doc-ref: Table 4.3, fields 112, 117, 122
      - id: missing_packets
        type: s1
        doc: |
          Counter of corrupted or missing source packets. We assume that the counter
          is signed, as in WMO BUFR element 0 21 065.
        doc-ref: Table 4.3, fields 113, 118, 123
    instances:
      antenna:
        value: index
        enum: antenna
      sigma0:
        value: sigma0_raw.as<f8> / 10000000.0
        if: has_sigma0
        -unit: dB
        -expected-range:
          - -70
          - 30
        doc: Normalised radar cross section.
      incidence_angle:
        value: incidence_angle_raw.as<f8> / 10.0
        -unit: degree
        -range:
          - 0
          - 90
      look_angle:
        value: look_angle_raw.as<f8> / 10.0
        -unit: degree
        -expected-range:
          - 0
          - 360
        doc: Measured clockwise from north.
      kp:
        value: kp_raw.as<f8> / 1.0
        if: has_kp
        -unit: percent
      has_sigma0:
        value: sigma0_raw != -999999999
      has_kp:
        value: kp_raw != 255
      is_little_endian:
        value: _parent.is_little_endian
  little_endian_sizes:
    doc: |
      The sizes in the MPH, read as little-endian to test whether that byte order is
      correct.
    -webide-representation: a look-ahead for the byte order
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
          len_sph != 0 ? (len_sph >> 16) == 0 : num_cells != 0 ? (num_cells >> 16) == 0 :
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
        type: s4be
        enum: record_kind
    instances:
      opens_a_file:
        value: >-
          kind == record_kind::volume_descriptor or kind == record_kind::file_descriptor or
          kind == record_kind::null_volume_descriptor
  extent:
    doc: |
      The bytes of one product. Parsing this type never fails, so that a viewer can
      show the complete products of a truncated file.
    -webide-representation: '{sizes}'
    seq:
      - id: sizes
        size: '(_io.size - _io.pos).as<s8> < 18 ? 0 : (_io.size - _io.pos).as<s8> < 82 ? 18 : 82'
        type: declared_sizes
      - id: rest
        size: >-
          sizes.is_product and sizes.len_rest < (_io.size - _io.pos).as<s8> ? sizes.len_rest :
          (_io.size - _io.pos).as<s8>
  declared_sizes:
    doc: |
      The start of a main product header, with its sizes in both byte orders. If the
      file ends before the sizes, this type stops after `product_type`, or is empty.
    -webide-representation: '{len_product:dec} bytes'
    seq:
      - id: skipped1
        size: 17
        if: not _io.eof
      - id: product_type
        type: u1
        enum: product_type
        if: not _io.eof
      - id: skipped2
        size: 52
        if: not _io.eof
      - id: len_sph
        size: '_io.eof ? 0 : 4'
        type: either_order
      - id: num_cells
        size: '_io.eof ? 0 : 4'
        type: either_order
      - id: len_cell
        size: '_io.eof ? 0 : 4'
        type: either_order
    instances:
      is_ewii:
        value: _io.size != 0 and product_type == product_type::instrument_headers
      is_product:
        value: >-
          _io.size == 0 or (is_ewii and (len_sph.value >> 24) == 0) or
          (product_type == product_type::wind and (_io.size < 82 or has_a_wind_size))
        doc: |
          A zip file or a file header may contain the type code of a product by
          chance, so the sizes must also be plausible. Data that is too short to check
          is treated as a truncated product.
      has_a_wind_size:
        value: len_sph.value == 166 or num_cells.value == 361 or len_cell.value == 46
      len_product:
        value: >-
          is_ewii ? (176 + len_sph.value + num_cells.value * len_cell.value).as<s4> :
          (176 + 166 + 361 * 46).as<s4>
      len_rest:
        value: (len_product - 82).as<s8>
  either_order:
    doc: |
      A size in either byte order. The smaller reading is used, because the wrong byte
      order would make the size far larger.
    -webide-representation: '{value:dec}'
    seq:
      - id: big
        type: u4be
        if: not _io.eof
    instances:
      little:
        pos: 0
        type: u4le
        if: _io.size != 0
      value:
        value: '_io.size == 0 ? 0.as<s4> : little < big ? little.as<s4> : big.as<s4>'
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
  antenna:
    0: fore
    1: mid
    2: aft
  record_kind:
    -1061154286:
      id: volume_descriptor
      doc: 192, 192, 18, 18
    -1061142766:
      id: null_volume_descriptor
      doc: 192, 192, 63, 18
    -608169454:
      id: file_pointer
      doc: 219, 192, 18, 18
    0xa0b2132:
      id: catalogue
      doc: 10, 11, 33, 50
    0x123f1212:
      id: text
      doc: |
        18, 63, 18, 18. This record is not in the specification, but ESA's SAR tapes
        have such a record.
    0x3fc01212:
      id: file_descriptor
      doc: 63, 192, 18, 18
    0x460b2132:
      id: product
      doc: 70, 11, 33, 50
