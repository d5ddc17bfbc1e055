meta:
  id: ers_wsc_leader
  title: ERS-1 wind scatterometer tape (WSC.FDC), leader file
  tags:
    - geospatial
    - scientific
  license: MIT
  ks-version: "0.11"
  imports:
    - ceos_decimal
    - ceos_file_descriptor
    - ceos_integer
    - ceos_record_header
    - ers_wsc_file_clues
    - ers_wsc_file_label
  encoding: ISO-8859-1
doc: |
  The second of the four files of a tape. It is a catalogue with one entry for each
  product in the data file. Parsing fails on the other three files.
doc-ref: ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", tables 3.1 to 3.3
seq:
  - id: records
    type: leader_record
    repeat: eos
    doc: The file descriptor, followed by the catalogue records.
types:
  leader_record:
    doc: |
      A record has a header and exactly one of the other fields. The grammar does not
      use `switch-on` here, because the generated Java and Rust code cannot switch on
      an imported enum.
    -webide-representation: '#{header.sequence_number:dec} {header.remark}{descriptor.this}{catalogue.this} ({header.len_record:dec} bytes)'
    seq:
      - id: header
        type: ceos_record_header
      - id: clues
        type: ers_wsc_file_clues
        if: header.is_file_descriptor
      - id: wrong_file
        size: 0
        type: str
        valid:
          eq: '"a leader file; ers_wsc.ksy reads any file of a tape"'
        if: is_from_another_file
        doc: |
          This field never has a value. It makes parsing fail, with the text of
          `valid` in the error message.
      - id: descriptor
        size: header.len_body
        type: leader_descriptor
        if: header.is_file_descriptor
      - id: catalogue
        size: header.len_body
        type: catalogue_record
        if: header.is_catalogue
      - id: other
        size: header.len_body
        if: not (header.is_file_descriptor or header.is_catalogue)
    instances:
      label:
        pos: clues.ofs_record
        type: ers_wsc_file_label
        if: header.is_file_descriptor
      opens_another_file:
        value: 'label.is_leader ? false : clues.ahead.is_data'
        if: header.is_file_descriptor
      is_from_another_file:
        value: >-
          header.is_file_descriptor ? opens_another_file :
          (header.is_volume_descriptor or header.is_file_pointer or
          header.is_product or header.is_null_volume_descriptor)
  leader_descriptor:
    doc: |
      The specification states two different lengths for this record: 360 and 512
      bytes. Everything after byte 360 is spare, so the grammar accepts both.
    doc-ref: Tables 3.1 and 3.2
    -webide-representation: '{fixed}, {num_catalogue_records} catalogue records'
    seq:
      - id: fixed
        type: ceos_file_descriptor
      - id: num_catalogue_records
        size: 6
        type: ceos_integer
        doc-ref: Table 3.2, field 29 (bytes 181-186)
      - id: len_catalogue_record
        size: 6
        type: ceos_integer
        doc-ref: Table 3.2, field 30 (bytes 187-192)
      - id: reserved1
        size: 12
        doc-ref: Table 3.2, fields 31-32 (bytes 193-204)
      - id: num_platform_position_records
        size: 6
        type: ceos_integer
        doc-ref: Table 3.2, field 33 (bytes 205-210)
      - id: len_platform_position_record
        size: 6
        type: ceos_integer
        doc-ref: Table 3.2, field 34 (bytes 211-216)
      - id: num_attitude_records
        size: 6
        type: ceos_integer
        doc-ref: Table 3.2, field 35 (bytes 217-222)
      - id: len_attitude_record
        size: 6
        type: ceos_integer
        doc-ref: Table 3.2, field 36 (bytes 223-228)
      - id: reserved2
        size: 12
        doc-ref: Table 3.2, fields 37-38 (bytes 229-240)
      - id: num_time_correlation_records
        size: 6
        type: ceos_integer
        doc-ref: Table 3.2, field 39 (bytes 241-246)
      - id: len_time_correlation_record
        size: 6
        type: ceos_integer
        doc-ref: Table 3.2, field 40 (bytes 247-252)
      - id: reserved3
        size: 12
        doc-ref: Table 3.2, fields 41-42 (bytes 253-264)
      - id: num_sensor_parameter_records
        size: 6
        type: ceos_integer
        doc-ref: Table 3.2, field 43 (bytes 265-270)
      - id: len_sensor_parameter_record
        size: 6
        type: ceos_integer
        doc-ref: Table 3.2, field 44 (bytes 271-276)
      - id: num_calibration_records
        size: 6
        type: ceos_integer
        doc-ref: Table 3.2, field 45 (bytes 277-282)
      - id: len_calibration_record
        size: 6
        type: ceos_integer
        doc-ref: Table 3.2, field 46 (bytes 283-288)
      - id: reserved4
        size: 60
        doc-ref: Table 3.2, fields 47-56 (bytes 289-348)
      - id: num_facility_records
        size: 6
        type: ceos_integer
        doc-ref: Table 3.2, field 57 (bytes 349-354)
      - id: len_facility_record
        size: 6
        type: ceos_integer
        doc-ref: Table 3.2, field 58 (bytes 355-360)
      - id: reserved5
        size-eos: true
        doc-ref: Table 3.2, fields 59-71 (from byte 361)
  catalogue_record:
    doc-ref: Table 3.3
    -webide-representation: 'catalogue record {catalogue_record_number}, {num_used} entries'
    seq:
      - id: catalogue_record_number
        size: 4
        type: ceos_integer
        doc: Position of this record among the catalogue records, counted from 1.
        doc-ref: Table 3.3, field 7 (bytes 13-16)
      - id: num_used
        size: 4
        type: ceos_integer
        doc: Number of entries in use. The other entries are filled with blanks.
        doc-ref: Table 3.3, field 8 (bytes 17-20)
    instances:
      entries:
        pos: 4 + 4
        type: catalogue_entry
        repeat: expr
        repeat-expr: 10
        doc: The entries are read on demand, so that a long file opens quickly.
        doc-ref: Table 3.3, fields 9-38 (bytes 21-1660)
  catalogue_entry:
    doc: |
      Summary of one product. The byte positions refer to the first entry of a record.
      In an unused entry, every text is empty and no number has a value.
    doc-ref: Table 3.3
    -webide-representation: '{start_time} revolution {revolution}, SW corner {south_west}, wind mean {mean_wind_speed} max {max_wind_speed} m/s'
    seq:
      - id: dataset_id
        size: 10
        type: ceos_decimal
        doc-ref: Table 3.3, field 9 (bytes 21-30)
      - id: raw_data_quality
        size: 1
        type: ceos_integer
        doc: The scale runs from 0 (best) to 9 (worst).
        doc-ref: Table 3.3, field 10 (byte 31)
      - id: south_west
        type: corner
        doc-ref: Table 3.3, fields 11-12 (bytes 32-43)
      - id: south_east
        type: corner
        doc-ref: Table 3.3, fields 13-14 (bytes 44-55)
      - id: north_west
        type: corner
        doc-ref: Table 3.3, fields 15-16 (bytes 56-67)
      - id: north_east
        type: corner
        doc-ref: Table 3.3, fields 17-18 (bytes 68-79)
      - id: orbit_cycle
        size: 3
        type: ceos_integer
        doc: |
          Number of the repeat cycle. The specification does not state a format, but
          I3 (a three-digit integer) fits.
        doc-ref: Table 3.3, field 19 (bytes 80-82)
      - id: orbit_sense
        type: u1
        enum: orbit_sense
        -letters: true
        doc: A letter, or a blank.
        doc-ref: Table 3.3, field 20 (byte 83)
      - id: orbit_in_cycle
        size: 4
        type: ceos_integer
        doc: |
          Number of the orbit in its cycle, from 1 to 43 in the 3-day cycle. The
          specification does not state a format, but I4 (a four-digit integer) fits.
        doc-ref: Table 3.3, field 21 (bytes 84-87)
      - id: revolution
        size: 5
        type: ceos_integer
        doc-ref: Table 3.3, field 22 (bytes 88-92)
      - id: start_time
        size: 20
        type: str
        pad-right: 0x20
        -time-format: DD/MMM/YYYY-hh:mm:ss
        doc: Time in UTC. Any single character may separate the date from the time.
        doc-ref: Table 3.3, field 23 (bytes 93-112)
      - id: station
        type: u2be
        enum: catalogue_station
        -letters: true
        doc: |
          Two letters, or blanks. Our sources disagree about the station code in the
          main product header, but not about these letters.
        doc-ref: Table 3.3, field 24 (bytes 113-114)
      - id: product_id
        size: 17
        doc: A binary copy of the product id in the main product header.
        doc-ref: Table 3.3, field 25 (bytes 115-131)
      - id: num_lines
        size: 2
        type: ceos_integer
        doc-ref: Table 3.3, field 26 (bytes 132-133)
      - id: num_invalid_cells
        size: 3
        type: ceos_integer
        doc-ref: Table 3.3, field 27 (bytes 134-136)
      - id: num_three_beam_cells
        size: 3
        type: ceos_integer
        doc-ref: Table 3.3, field 28 (bytes 137-139)
      - id: num_two_beam_cells
        size: 3
        type: ceos_integer
        doc-ref: Table 3.3, field 29 (bytes 140-142)
      - id: num_land_cells
        size: 3
        type: ceos_integer
        doc-ref: Table 3.3, field 30 (bytes 143-145)
      - id: processing_time
        size: 20
        type: str
        pad-right: 0x20
        -time-format: DD/MMM/YYYY-hh:mm:ss
        doc: Time in UTC.
        doc-ref: Table 3.3, field 31 (bytes 146-165)
      - id: software_version
        size: 4
        type: ceos_decimal
        doc-ref: Table 3.3, field 32 (bytes 166-169)
      - id: quality
        size: 1
        type: ceos_integer
        doc: The scale runs from 0 (best) to 9 (worst).
        doc-ref: Table 3.3, field 33 (byte 170)
      - id: ambiguity_removal_raw
        type: u1
        doc: |
          A digit, or a blank. This is not a `ceos_integer`, because the generated Go
          code does not compile if an enum instance refers to another instance.
        doc-ref: Table 3.3, field 34 (byte 171)
      - id: max_wind_speed
        size: 5
        type: ceos_decimal
        -unit: m s-1
        doc-ref: Table 3.3, field 35 (bytes 172-176)
      - id: mean_wind_speed
        size: 5
        type: ceos_decimal
        -unit: m s-1
        doc-ref: Table 3.3, field 36 (bytes 177-181)
      - id: mean_wind_direction
        size: 3
        type: ceos_integer
        -unit: degree
        doc-ref: Table 3.3, field 37 (bytes 182-184)
    instances:
      ambiguity_removal:
        value: ambiguity_removal_raw - 0x30
        enum: ambiguity_removal
        if: ambiguity_removal_raw >= 0x30 and ambiguity_removal_raw <= 0x39
        doc: |
          Test `has_ambiguity_removal` first, because the generated C# code reads a
          blank as `Autonomous`.
      has_ambiguity_removal:
        value: ambiguity_removal_raw >= 0x30 and ambiguity_removal_raw <= 0x39
  corner:
    doc: One corner of a product.
    -webide-representation: '{latitude}°N {longitude}°E'
    seq:
      - id: latitude
        size: 6
        type: ceos_decimal
        -unit: degrees_north
        -range: [-90, 90]
        doc-ref: Table 3.3, fields 11, 13, 15, 17
      - id: longitude
        size: 6
        type: ceos_decimal
        -unit: degrees_east
        -range: [0, 360]
        doc-ref: Table 3.3, fields 12, 14, 16, 18
enums:
  orbit_sense:
    0x41: ascending
    0x44: descending
  ambiguity_removal:
    0: autonomous
    1: autonomous_then_meteorological
    2: meteorological
  catalogue_station:
    0x4653:
      id: fucino
      -orig-id: FS
    0x4753:
      id: gatineau
      -orig-id: GS
    0x4b53:
      id: kiruna
      -orig-id: KS
    0x4d53:
      id: maspalomas
      -orig-id: MS
