# Generated from ksy/ by `make generate`. Do not edit.
meta:
  id: ers_wsc
  title: ERS-1 wind scatterometer tape (WSC.FDC), any of its files
  tags:
    - geospatial
    - scientific
  license: MIT
  ks-version: '0.11'
  encoding: ISO-8859-1
doc: |
  WSC.FDC, the Wind Scatterometer Fast Delivery Copy, is the format in which ESA
  distributed the ocean winds of the ERS-1 satellite. It was written on computer
  compatible tapes (CCT), in the record layout of the Committee on Earth Observation
  Satellites (CEOS). A tape consists of four files: a volume directory, a leader that
  catalogues the products, a data file and a null volume. The data file has one record
  for each product, normally of the type AMI Wind (UWI).

  This grammar reads any of the four files, or all of them joined, in either byte
  order. We have never seen a real WSC.FDC tape. For a file of bare products, which
  have no tape records around them, use ers_uwi.ksy.

  Each item of `records` has a `header` and one body. The winds are under
  `data.product`. A number that is written as text has a `text` and a `value` of up
  to nine digits. If the text is blank, `has_value` is false and there is no `value`.
  The generated C# code reads a blank `ambiguity_removal` as `Autonomous`, so test
  `has_ambiguity_removal` first. For the ground station, prefer the catalogue's
  `station` to a product's `station_code`.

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
  - ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format"
  - https://earth.eo.esa.int/pcs/ers/cyclones/prod_especif.html ESA's description of the MPH
seq:
  - id: records
    type: tape_record
    repeat: eos
types:
  tape_record:
    doc: |
      A record has a header and one of the other fields. The grammar does not use
      `switch-on` here, because that would need a cast in every typed language, and
      fails in Nim and Rust.
    -webide-representation:
      "#{header.sequence_number:dec} {cut_record}{remark}{volume.this}{pointer.this}\
      {leader_descriptor.this}{catalogue.this}{data_descriptor.this}{data_up_to_cut}\
      {data.this} ({header.len_record:dec} bytes)"
    seq:
      - id: header
        type: ceos_record_header
      - id: cut_record
        size: 0
        type: truncated_record
        if: is_cut and not is_foreign
        doc: This field is used only for the record's summary in the Web IDE.
      - id: clues
        type: ers_wsc_file_clues
        if: header.is_file_descriptor
      - id: volume
        size: header.len_body
        type: ceos_volume_descriptor
        if: header.is_volume_descriptor or header.is_null_volume_descriptor
      - id: pointer
        size: header.len_body
        type: file_pointer
        if: header.is_file_pointer
      - id: leader_descriptor
        size: header.len_body
        type: leader_descriptor
        if: header.is_file_descriptor and file_number == 1
      - id: data_descriptor
        size: header.len_body
        type: data_descriptor
        if: header.is_file_descriptor and file_number == 2
      - id: catalogue
        size: header.len_body
        type: catalogue_record
        if: header.is_catalogue
      - id: data_up_to_cut
        size-eos: true
        type: product_record
        if: header.is_product and (_io.size - _io.pos).as<s8> < header.len_body.as<s8>
        doc: |
          This field is present only if the file ends within this record. It lets a
          viewer show the part of the record that remains. Parsing then fails at
          `data`, so the loss is always reported. That error says that 0 bytes are
          available, because this field has already read the bytes that remain.
      - id: data
        size: header.len_body
        type: product_record
        if: header.is_product
      - id: other
        size: header.len_body
        if: header.is_unknown
    instances:
      completeness:
        value: '(_io.size - _io.pos).as<s8> < header.len_body.as<s8> ? 1 : 2'
        doc: |
          The number is 1 if the file ends within this record, and otherwise 2. It is
          first evaluated directly after the header, and keeps that value. Perl would
          evaluate it again, at a later position, if it could be 0 or false.
      is_cut:
        value: completeness == 1
        doc: True if the file ends within this record.
      is_foreign:
        value: >-
          header.is_unknown and not header.is_text and
          (header.sequence_number == 0 or header.sequence_number > 0xffffff or
          header.len_record > 0x100000)
        doc: |
          True if the header has unknown type codes and an implausible number or
          length, as in padding, a tape image or a zip file. We assume that a record
          has at most 1 MiB. This instance affects only the summary.
      remark:
        value: 'is_foreign ? "these bytes are not a tape''s record" : header.remark'
        doc: The text at the start of the record's summary in the Web IDE.
      label:
        pos: clues.ofs_record
        type: ers_wsc_file_label
        if: header.is_file_descriptor
      file_number:
        value: 'label.is_leader ? 1 : label.is_data ? 2 : clues.ahead.is_leader ? 1 : 2'
        if: header.is_file_descriptor
        doc: |
          The number is 1 if the record starts a leader, and 2 if it starts a data
          file.
  ceos_record_header:
    meta:
      endian: be
    doc: |
      The first twelve bytes of every record of a CEOS tape. They are big-endian even if
      the rest of the record is little-endian.
    doc-ref: ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", fields 1-6 of every table
    -webide-representation: '#{sequence_number:dec} {kind}, {len_record:dec} bytes'
    seq:
      - id: sequence_number
        type: u4
        doc: Position of the record in its file, counted from 1.
        doc-ref: Table 2.1, field 1 (bytes 1-4)
      - id: type_codes
        type: u4
        doc: Four one-byte codes that together identify the kind of record.
        doc-ref: Table 2.1, fields 2-5 (bytes 5-8)
      - id: wrong_file
        size: 0
        type: str
        valid:
          eq: '"a file of a tape; ers_uwi.ksy reads a file of bare products"'
        if: >-
          is_unknown and (sequence_number == 0 or sequence_number > 0xffffff) and _io.pos == 8 and
          _io.size >= 19 and
          (type_and_spacecraft == 0x0801 or type_and_spacecraft == 0x0802 or
          type_and_spacecraft == 0x1201 or type_and_spacecraft == 0x1202)
        doc: |
          This field never has a value. It makes parsing fail, with the text of `valid` in
          the error message. The condition tests the sequence number first, so that a
          valid header can be read from a pipe.
      - id: invalid_wrong_file
        size: _io.size + 1
        if: >-
          (is_unknown and (sequence_number == 0 or sequence_number > 0xffffff) and _io.pos == 8 and
          _io.size >= 19 and
          (type_and_spacecraft == 0x0801 or type_and_spacecraft == 0x0802 or
          type_and_spacecraft == 0x1201 or type_and_spacecraft == 0x1202)) and
          (wrong_file != ("a file of a tape; ers_uwi.ksy reads a file of bare products"))
      - id: len_record
        type: u4
        valid:
          min: 12
        doc: Length of the record in bytes, including this header.
        doc-ref: Table 2.1, field 6 (bytes 9-12)
      - id: invalid_len_record
        size: _io.size + 1
        if: len_record < (12)
    instances:
      kind:
        value: >-
          (((((type_codes >> 24) & 0xff).as<s4> ^ 0x80) - 0x80) * 0x1000000 +
          (type_codes & 0xffffff).as<s4>).as<s4>
        enum: record_kind
        doc: Real tapes have more kinds of record than this enum names.
      first_subtype_code:
        value: (type_codes >> 24) & 0xff
      record_type_code:
        value: (type_codes >> 16) & 0xff
      second_subtype_code:
        value: (type_codes >> 8) & 0xff
      third_subtype_code:
        value: type_codes & 0xff
      len_body:
        value: len_record - 12
      is_volume_descriptor:
        value: kind == record_kind::volume_descriptor
      is_file_pointer:
        value: kind == record_kind::file_pointer
      is_file_descriptor:
        value: kind == record_kind::file_descriptor
      is_catalogue:
        value: kind == record_kind::catalogue
      is_product:
        value: kind == record_kind::product
      is_null_volume_descriptor:
        value: kind == record_kind::null_volume_descriptor
      is_unknown:
        value: >-
          not (is_volume_descriptor or is_file_pointer or is_file_descriptor or is_catalogue or
          is_product or is_null_volume_descriptor)
        doc: True if the specification defines no layout for this kind of record.
      is_text:
        value: kind == record_kind::text
      type_and_spacecraft:
        pos: 17
        type: u2
        if: _io.size >= 19
        doc: |
          A look-ahead at the position where a file of bare products has the type and the
          spacecraft of its first product.
      remark:
        value: >-
          is_null_volume_descriptor ? "null volume, which ends " : is_text ? "text record" :
          is_unknown ?
          "unknown record of type " + first_subtype_code.to_s + ", " + record_type_code.to_s +
          ", " + second_subtype_code.to_s + ", " + third_subtype_code.to_s :
          ""
        doc: The text at the start of the record's summary in the Web IDE.
  truncated_record:
    doc: |
      Marks a truncated record, whose body has no value. The summary of a record
      therefore refers to each body with `.this`, which shows nothing when the body
      has no value.
    -webide-representation: 'cut short: {_parent.header.kind} '
    seq: []
  ers_wsc_file_clues:
    doc: |
      A look-ahead that is placed after the header of a file descriptor, and finds out
      whether the file is a leader or a data file. The header is the same in both files,
      so the kind of the next record decides. If that kind is unknown, or if the tape has
      no products, the file name in the descriptor decides, and after that the file
      number. If none of these identifies the file, `is_leader` and `is_data` are both
      false.

      A parser needs this look-ahead only if `ers_wsc_file_label` does not identify the
      file. In the Web IDE, clicking a byte that the look-ahead has read no longer selects
      the field that the byte belongs to.
    -webide-representation: '{ahead}'
    seq:
      - id: mark
        size: 0
        if: ofs_record < 0
        doc: |
          This field never has a value. Its condition makes the parser compute
          `ofs_record` before the stream position changes.
    instances:
      ofs_record:
        value: _io.pos - 12
        doc: |
          The offset at which the record starts. This instance is in a type of size zero
          because, in the generated Rust code, `_io.pos` in an instance is always the
          position where its type starts.
      ahead:
        pos: ofs_record
        type: opening_records
  opening_records:
    -webide-representation: '{descriptor}, then {next_record}'
    seq:
      - id: header
        type: ceos_record_header
      - id: descriptor
        size: header.len_body
        type: descriptor_clues
      - id: next_record
        size: '(_io.size - _io.pos).as<s8> < 8 ? 0 : 8'
        type: record_clues
    instances:
      is_leader:
        value: 'next_record.is_telling ? next_record.is_catalogue : descriptor.says_leader'
      is_data:
        value: 'next_record.is_telling ? next_record.is_product : descriptor.says_data'
  descriptor_clues:
    -webide-representation: '{fixed}'
    seq:
      - id: fixed
        type: ceos_file_descriptor
    instances:
      name_ending:
        pos: 48
        type: u4be
        doc: |
          The last four bytes of `fixed.file_name`. Using `substring` would fail on a
          short name in Java, and on an unexpected byte in Rust.
      is_named_leader:
        value: (name_ending & 0x5f5f5f5f) == 0x4c454144
        doc: True if the name ends in LEAD, in upper or lower case.
      is_named_data:
        value: (name_ending & 0x5f5f5f) == 0x544f50
        doc: True if the name ends in TOP, in upper or lower case.
      file_number:
        value: 'fixed.file_number.has_value ? fixed.file_number.value : 0'
      says_leader:
        value: is_named_leader or (file_number == 1 and not is_named_data)
      says_data:
        value: is_named_data or (file_number == 2 and not is_named_leader)
  ceos_file_descriptor:
    doc: |
      Bytes 13-180 of the first record of the leader file and of the data file. The
      specification defines some of these fields as constants, but their contents vary on
      real tapes, so the grammar does not check them.
    doc-ref: ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", tables 3.1 and 4.1
    -webide-representation: file {file_number} {file_name}
    seq:
      - id: ascii_flag
        size: 2
        type: str
        pad-right: 0x20
        doc: The letter A, in either of the two bytes, means that the text is ASCII.
        doc-ref: Tables 3.1 and 4.1, field 7 (bytes 13-14)
      - id: reserved1
        size: 2
        doc-ref: Tables 3.1 and 4.1, field 8 (bytes 15-16)
      - id: format_document
        size: 12
        type: str
        pad-right: 0x20
        doc: Format control document, nominally CEOS-LBR-CCT.
        doc-ref: Tables 3.1 and 4.1, field 9 (bytes 17-28)
      - id: format_document_revision
        size: 2
        type: str
        pad-right: 0x20
        doc-ref: Tables 3.1 and 4.1, field 10 (bytes 29-30)
      - id: file_design_revision
        size: 2
        type: str
        pad-right: 0x20
        doc-ref: Tables 3.1 and 4.1, field 11 (bytes 31-32)
      - id: software_release
        size: 12
        type: str
        pad-right: 0x20
        doc: Software that wrote the file.
        doc-ref: Tables 3.1 and 4.1, field 12 (bytes 33-44)
      - id: file_number
        size: 4
        type: ceos_integer
        doc: The number is 1 for the leader and 2 for the data file.
        doc-ref: Tables 3.1 and 4.1, field 13 (bytes 45-48)
      - id: file_name
        size: 16
        type: str
        pad-right: 0x20
        doc: Nominally ERS1.WSC.FDCLEAD or ERS1.WSC.FDCDTOP.
        doc-ref: Tables 3.1 and 4.1, field 14 (bytes 49-64)
      - id: sequence_number_flag
        size: 4
        type: str
        pad-right: 0x20
        doc: Nominally FSEQ.
        doc-ref: Tables 3.1 and 4.1, field 15 (bytes 65-68)
      - id: sequence_number_position
        size: 8
        type: ceos_integer
        doc: Byte position of the sequence number in a record, counted from 1.
        doc-ref: Tables 3.1 and 4.1, field 16 (bytes 69-76)
      - id: len_sequence_number
        size: 4
        type: ceos_integer
        doc-ref: Tables 3.1 and 4.1, field 17 (bytes 77-80)
      - id: record_code_flag
        size: 4
        type: str
        pad-right: 0x20
        doc: Nominally FTYP.
        doc-ref: Tables 3.1 and 4.1, field 18 (bytes 81-84)
      - id: record_code_position
        size: 8
        type: ceos_integer
        doc: Byte position of the type codes in a record, counted from 1.
        doc-ref: Tables 3.1 and 4.1, field 19 (bytes 85-92)
      - id: len_record_code
        size: 4
        type: ceos_integer
        doc-ref: Tables 3.1 and 4.1, field 20 (bytes 93-96)
      - id: record_length_flag
        size: 4
        type: str
        pad-right: 0x20
        doc: Nominally FLGT.
        doc-ref: Tables 3.1 and 4.1, field 21 (bytes 97-100)
      - id: record_length_position
        size: 8
        type: ceos_integer
        doc: Byte position of the length field in a record, counted from 1.
        doc-ref: Tables 3.1 and 4.1, field 22 (bytes 101-108)
      - id: len_record_length
        size: 4
        type: ceos_integer
        doc-ref: Tables 3.1 and 4.1, field 23 (bytes 109-112)
      - id: reserved2
        size: 68
        doc-ref: Tables 3.1 and 4.1, fields 24-28 (bytes 113-180)
  ceos_integer:
    doc: |
      A field of this type must have a `size`. If the field is blank, is filled with
      asterisks or is not a whole number for another reason, it has a `text` but no
      `value`.
    -webide-representation: '{value:dec}'
    seq:
      - id: text
        size-eos: true
        type: str
    instances:
      value:
        value: numeral.signed_digits
        if: has_value
      numeral:
        pos: 0
        type: ceos_numeral
        doc: |
          Refer to this instance only once in an expression, because the generated Rust
          code panics on a second use.
      has_value:
        value: numeral.is_integer
  ceos_numeral:
    doc: |
      The scanner that `ceos_integer` and `ceos_decimal` use. It accepts optional leading
      blanks, an optional sign, one to nine digits with at most one decimal point, and
      optional trailing blanks.

      The scanner checks and trims the digits itself, because `to_i` treats padding and
      unexpected characters differently in each language, and because strings have no
      `to_f` method.
    -webide-representation: '{decimal:dec}'
    seq:
      - id: prefix
        size: len_prefix
        doc: The leading blanks and the sign.
      - id: magnitude
        size-eos: true
        type: numeral_magnitude
        pad-right: 0x20
    instances:
      lead:
        pos: 0
        type: u1
        repeat: until
        repeat-until: _ != 0x20 or _io.eof
        doc: A look-ahead that reads up to the first character that is not a blank.
      len_prefix:
        value: 'lead.last == 0x2d or lead.last == 0x2b ? lead.size.as<s4> : (lead.size - 1).as<s4>'
      num_digits:
        value: magnitude.whole.num_digits + num_decimals
      is_decimal:
        value: >-
          num_digits >= 1 and num_digits <= 9 and magnitude.whole.is_digits and
          magnitude.fraction.is_digits
      is_integer:
        value: is_decimal and num_decimals == 0
      digits:
        value: (magnitude.whole.text + magnitude.fraction.text).to_i
        if: is_decimal
      signed_digits:
        value: 'lead.last == 0x2d ? 0 - digits : digits'
        if: is_decimal
        doc: The number without its decimal point.
      num_decimals:
        value: magnitude.fraction.num_digits
      divisor:
        value: >-
          ((num_decimals & 1) != 0 ? 1e1 : 1.0) * ((num_decimals & 2) != 0 ? 1e2 : 1.0) *
          ((num_decimals & 4) != 0 ? 1e4 : 1.0) * ((num_decimals & 8) != 0 ? 1e8 : 1.0)
        doc: |
          Ten to the power of `num_decimals`. Kaitai has no power operator, and a lookup
          table is not possible because C++98 has no array literals.
      decimal:
        value: signed_digits.as<f8> / divisor
        if: is_decimal
  numeral_magnitude:
    -webide-representation: '{whole}.{fraction}'
    seq:
      - id: whole
        size: before_point.size
        type: numeral_part
      - id: point
        size: 1
        if: not _io.eof
      - id: fraction
        size-eos: true
        type: numeral_part
    instances:
      before_point:
        pos: 0
        size-eos: true
        terminator: 0x2e
        doc: |
          A look-ahead that finds the length of `whole`. The alternative is
          `eos-error: false` on `whole`, but the Go runtime then drops the last digit
          of a number that has no decimal point.
  numeral_part:
    -webide-representation: '{text}'
    seq:
      - id: codes
        size-eos: true
    instances:
      text:
        value: codes.to_s("ISO-8859-1")
      num_digits:
        value: codes.size
      is_in_range:
        value: codes.min >= 0x30 and codes.max <= 0x39
        if: num_digits > 0
        doc: |
          This is a separate instance because the generated Go code evaluates `min`
          even when `or` should skip it.
      is_digits:
        value: 'num_digits > 0 ? is_in_range : true'
  record_clues:
    doc: |
      The start of the next record, which is empty at the end of a file. This is not a
      `ceos_record_header`, because that type would fail on padding before a viewer
      could show the descriptor.
    -webide-representation: '{kind}'
    seq:
      - id: sequence_number
        type: u4be
        if: not _io.eof
      - id: kind
        type: s4be
        enum: record_kind
        if: not _io.eof
    instances:
      is_catalogue:
        value: _io.size != 0 and kind == record_kind::catalogue
      is_product:
        value: _io.size != 0 and kind == record_kind::product
      is_telling:
        value: is_catalogue or is_product
  ceos_volume_descriptor:
    doc: |
      Body of the first record of a volume directory. The null volume descriptor, which is
      the last record of a tape, has the same layout.
    doc-ref: ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", tables 2.1 and 5.1
    -webide-representation:
      "volume {logical_volume_id} on reel {physical_volume_id}, \
      written {creation_date} by {facility}"
    seq:
      - id: ascii_flag
        size: 2
        type: str
        pad-right: 0x20
        doc: The letter A, in either of the two bytes, means that the text is ASCII.
        doc-ref: Tables 2.1 and 5.1, field 7 (bytes 13-14)
      - id: reserved1
        size: 2
        doc-ref: Tables 2.1 and 5.1, field 8 (bytes 15-16)
      - id: format_document
        size: 12
        type: str
        pad-right: 0x20
        doc: Nominally CCB-LBR-0001. Some real tapes have CCB-CCT-0002.
        doc-ref: Tables 2.1 and 5.1, field 9 (bytes 17-28)
      - id: format_document_revision
        size: 2
        type: str
        pad-right: 0x20
        doc-ref: Tables 2.1 and 5.1, field 10 (bytes 29-30)
      - id: record_format_revision
        size: 2
        type: str
        pad-right: 0x20
        doc-ref: Tables 2.1 and 5.1, field 11 (bytes 31-32)
      - id: software_release
        size: 12
        type: str
        pad-right: 0x20
        doc: Software that wrote the volume.
        doc-ref: Tables 2.1 and 5.1, field 12 (bytes 33-44)
      - id: physical_volume_id
        size: 16
        type: str
        pad-right: 0x20
        doc: Label of the reel.
        doc-ref: Tables 2.1 and 5.1, field 13 (bytes 45-60)
      - id: logical_volume_id
        size: 16
        type: str
        pad-right: 0x20
        doc-ref: Tables 2.1 and 5.1, field 14 (bytes 61-76)
      - id: volume_set_id
        size: 16
        type: str
        pad-right: 0x20
        doc: Nominally the time when the products were made, as YYYYMMDDhhmmssdd.
        doc-ref: Tables 2.1 and 5.1, field 15 (bytes 77-92)
      - id: num_physical_volumes
        size: 2
        type: ceos_integer
        doc: Number of reels in the logical volume.
        doc-ref: Tables 2.1 and 5.1, field 16 (bytes 93-94)
      - id: first_physical_volume
        size: 2
        type: ceos_integer
        doc-ref: Tables 2.1 and 5.1, field 17 (bytes 95-96)
      - id: last_physical_volume
        size: 2
        type: ceos_integer
        doc-ref: Tables 2.1 and 5.1, field 18 (bytes 97-98)
      - id: this_physical_volume
        size: 2
        type: ceos_integer
        doc-ref: Tables 2.1 and 5.1, field 19 (bytes 99-100)
      - id: first_file_number
        size: 4
        type: ceos_integer
        doc: Number of the first file on this reel.
        doc-ref: Tables 2.1 and 5.1, field 20 (bytes 101-104)
      - id: logical_volume_in_set
        size: 4
        type: ceos_integer
        doc-ref: Tables 2.1 and 5.1, field 21 (bytes 105-108)
      - id: logical_volume_in_physical_volume
        size: 4
        type: ceos_integer
        doc-ref: Tables 2.1 and 5.1, field 22 (bytes 109-112)
      - id: creation_date
        size: 8
        type: str
        doc: Date in the format YYYYMMDD.
        doc-ref: Tables 2.1 and 5.1, field 23 (bytes 113-120)
      - id: creation_time
        size: 8
        type: str
        doc: |
          Time in the format hhmmssdd. On real tapes, leading zeros or the digits dd may
          be blank.
        doc-ref: Tables 2.1 and 5.1, field 24 (bytes 121-128)
      - id: country
        size: 12
        type: str
        pad-right: 0x20
        doc: Country where the volume was written.
        doc-ref: Tables 2.1 and 5.1, field 25 (bytes 129-140)
      - id: agency
        size: 8
        type: str
        pad-right: 0x20
        doc-ref: Tables 2.1 and 5.1, field 26 (bytes 141-148)
      - id: facility
        size: 12
        type: str
        pad-right: 0x20
        doc-ref: Tables 2.1 and 5.1, field 27 (bytes 149-160)
      - id: num_file_pointers
        size: 4
        type: ceos_integer
        doc-ref: Tables 2.1 and 5.1, field 28 (bytes 161-164)
      - id: num_records
        size: 4
        type: ceos_integer
        doc: Number of records in this file, including this record.
        doc-ref: Tables 2.1 and 5.1, field 29 (bytes 165-168)
      - id: reserved2
        size: 92
        doc: |
          The specification says that this field is blank, but it holds digits on real
          tapes.
        doc-ref: Tables 2.1 and 5.1, field 30 (bytes 169-260)
      - id: local_use
        size: 100
        type: str
        pad-right: 0x20
        doc-ref: Tables 2.1 and 5.1, field 31 (bytes 261-360)
    instances:
      created:
        value: creation_date + creation_time
        -time-format: YYYYMMDDhhmmssff
        doc: |
          Creation date and time. The specification calls the last two digits
          deci-seconds. We assume that they are hundredths of a second, because there are
          two digits.
  file_pointer:
    doc: The volume directory's description of one of the other files.
    doc-ref: Tables 2.2 and 2.3
    -webide-representation: file {file_number} {file_name}, {num_records} records
    seq:
      - id: ascii_flag
        size: 2
        type: str
        pad-right: 0x20
        doc: The letter A means that the text in the file is ASCII.
        doc-ref: Tables 2.2 and 2.3, field 7 (bytes 13-14)
      - id: reserved1
        size: 2
        doc-ref: Tables 2.2 and 2.3, field 8 (bytes 15-16)
      - id: file_number
        size: 4
        type: ceos_integer
        doc: The number is 1 for the leader and 2 for the data file.
        doc-ref: Tables 2.2 and 2.3, field 9 (bytes 17-20)
      - id: file_name
        size: 16
        type: str
        pad-right: 0x20
        doc-ref: Tables 2.2 and 2.3, field 10 (bytes 21-36)
      - id: file_class
        size: 28
        type: str
        pad-right: 0x20
        doc-ref: Tables 2.2 and 2.3, field 11 (bytes 37-64)
      - id: file_class_code
        size: 4
        type: str
        pad-right: 0x20
        doc: The code is WSCL for the leader and DTOP for the data file.
        doc-ref: Tables 2.2 and 2.3, field 12 (bytes 65-68)
      - id: data_type
        size: 28
        type: str
        pad-right: 0x20
        doc-ref: Tables 2.2 and 2.3, field 13 (bytes 69-96)
      - id: data_type_code
        size: 4
        type: str
        pad-right: 0x20
        doc-ref: Tables 2.2 and 2.3, field 14 (bytes 97-100)
      - id: num_records
        size: 8
        type: ceos_integer
        doc: Number of records in the file, including its descriptor.
        doc-ref: Tables 2.2 and 2.3, field 15 (bytes 101-108)
      - id: len_first_record
        size: 8
        type: ceos_integer
        doc-ref: Tables 2.2 and 2.3, field 16 (bytes 109-116)
      - id: len_longest_record
        size: 8
        type: ceos_integer
        doc-ref: Tables 2.2 and 2.3, field 17 (bytes 117-124)
      - id: record_length_type
        size: 12
        type: str
        pad-right: 0x20
        doc-ref: Tables 2.2 and 2.3, field 18 (bytes 125-136)
      - id: record_length_type_code
        size: 4
        type: str
        pad-right: 0x20
        doc-ref: Tables 2.2 and 2.3, field 19 (bytes 137-140)
      - id: first_physical_volume
        size: 2
        type: ceos_integer
        doc: Reel on which the file starts.
        doc-ref: Tables 2.2 and 2.3, field 20 (bytes 141-142)
      - id: last_physical_volume
        size: 2
        type: ceos_integer
        doc: Reel on which the file ends.
        doc-ref: Tables 2.2 and 2.3, field 21 (bytes 143-144)
      - id: first_record_number
        size: 8
        type: ceos_integer
        doc: Number of the file's first record on this reel.
        doc-ref: Tables 2.2 and 2.3, field 22 (bytes 145-152)
      - id: last_record_number
        size: 8
        type: ceos_integer
        doc: Number of the file's last record on this reel.
        doc-ref: Tables 2.2 and 2.3, field 23 (bytes 153-160)
      - id: reserved2
        size: 100
        doc-ref: Tables 2.2 and 2.3, field 24 (bytes 161-260)
      - id: local_use
        size: 100
        type: str
        pad-right: 0x20
        doc-ref: Tables 2.2 and 2.3, field 25 (bytes 261-360)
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
  data_descriptor:
    doc: |
      The specification states three different lengths for this record: 360, 512 and
      16,968 bytes. It defines nothing after byte 360, so the grammar accepts all
      three.
    doc-ref: Tables 4.1 and 4.2
    -webide-representation: '{fixed}, {num_data_records} products'
    seq:
      - id: fixed
        type: ceos_file_descriptor
      - id: num_data_records
        size: 6
        type: ceos_integer
        doc-ref: Table 4.2, field 29 (bytes 181-186)
      - id: len_data_record
        size: 6
        type: ceos_integer
        doc-ref: Table 4.2, field 30 (bytes 187-192)
      - id: reserved1
        size: 24
        doc-ref: Table 4.2, field 31 (bytes 193-216)
      - id: num_records_per_product
        size: 4
        type: ceos_integer
        doc-ref: Table 4.2, field 32 (bytes 217-220)
      - id: len_product
        size: 8
        type: ceos_integer
        doc-ref: Table 4.2, field 33 (bytes 221-228)
      - id: reserved2
        size: 8
        doc-ref: Table 4.2, field 34 (bytes 229-236)
      - id: num_lines
        size: 4
        type: ceos_integer
        doc: Number of rows of cells in a product.
        doc-ref: Table 4.2, field 35 (bytes 237-240)
      - id: num_cells_per_line
        size: 4
        type: ceos_integer
        doc-ref: Table 4.2, field 36 (bytes 241-244)
      - id: reserved3
        size: 4
        doc-ref: Table 4.2, field 37 (bytes 245-248)
      - id: len_line
        size: 6
        type: ceos_integer
        doc-ref: Table 4.2, field 38 (bytes 249-254)
      - id: len_cell
        size: 6
        type: ceos_integer
        doc-ref: Table 4.2, field 39 (bytes 255-260)
      - id: reserved4
        size: 8
        doc-ref: Table 4.2, field 40 (bytes 261-268)
      - id: interleaving
        size: 4
        type: str
        pad-right: 0x20
        doc-ref: Table 4.2, field 41 (bytes 269-272)
      - id: len_mph
        size: 4
        type: ceos_integer
        doc-ref: Table 4.2, field 42 (bytes 273-276)
      - id: len_sph
        size: 4
        type: ceos_integer
        doc-ref: Table 4.2, field 43 (bytes 277-280)
      - id: reserved5
        size: 8
        doc-ref: Table 4.2, field 44 (bytes 281-288)
      - id: reserved6
        size: 4
        type: ceos_integer
        doc: The specification lists the value 0, but does not say what it means.
        doc-ref: Table 4.2, field 45 (bytes 289-292)
      - id: reserved7
        size: 4
        type: ceos_integer
        doc: The specification lists the value 0, but does not say what it means.
        doc-ref: Table 4.2, field 46 (bytes 293-296)
      - id: reserved8
        size-eos: true
        doc-ref: Table 4.2, field 47 (from byte 297)
  catalogue_record:
    doc-ref: Table 3.3
    -webide-representation: catalogue record {catalogue_record_number}, {num_used} entries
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
    -webide-representation:
      "{start_time} revolution {revolution}, SW corner {south_west}, \
      wind mean {mean_wind_speed} max {max_wind_speed} m/s"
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
  ceos_decimal:
    doc: |
      A field of this type must have a `size`. If the field is blank, is filled with
      asterisks or is not a number for another reason, it has a `text` but no `value`. The
      decimal point is taken where it is written. A number without a decimal point is a
      whole number.
    -webide-representation: '{value:dec}'
    seq:
      - id: text
        size-eos: true
        type: str
    instances:
      value:
        value: numeral.decimal
        if: has_value
      numeral:
        pos: 0
        type: ceos_numeral
        doc: |
          Refer to this instance only once in an expression, because the generated Rust
          code panics on a second use.
      has_value:
        value: numeral.is_decimal
  corner:
    doc: One corner of a product.
    -webide-representation: '{latitude}°N {longitude}°E'
    seq:
      - id: latitude
        size: 6
        type: ceos_decimal
        -unit: degrees_north
        -range:
          - -90
          - 90
        doc-ref: Table 3.3, fields 11, 13, 15, 17
      - id: longitude
        size: 6
        type: ceos_decimal
        -unit: degrees_east
        -range:
          - 0
          - 360
        doc-ref: Table 3.3, fields 12, 14, 16, 18
  product_record:
    doc-ref: Table 4.3
    -webide-representation: '{product}'
    seq:
      - id: reserved
        size: 8
        doc-ref: Table 4.3, fields 7-8 (bytes 13-20)
      - id: product
        size: '(_io.size - _io.pos).as<s8> < 16948 ? (_io.size - _io.pos).as<s8> : 16948.as<s8>'
        type: ers_wsc_product
        doc-ref: Table 4.3, fields 9-126 (from byte 21)
      - id: spare
        size-eos: true
        if: not _io.eof
        doc: The rest of a record that is longer than a wind product needs.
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
  ers_wsc_file_label:
    doc: |
      The file number and the record length, which are at the same positions in the
      descriptors of the leader and the data file. If the two numbers do not identify the
      same file, `ers_wsc_file_clues` decides.
    doc-ref: ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", tables 3.1, 3.2, 4.1 and 4.2
    -webide-representation: file {file_number}, records of {len_record} bytes
    seq:
      - id: skipped1
        size: 44
      - id: file_number
        size: 4
        type: ceos_integer
      - id: skipped2
        size: 138
      - id: len_record
        size: 6
        type: ceos_integer
    instances:
      has_numbers:
        value: file_number.has_value and len_record.has_value
      is_leader:
        value: 'has_numbers ? (file_number.value == 1 and len_record.value == 1660) : false'
      is_data:
        value: 'has_numbers ? (file_number.value == 2 and len_record.value == 16968) : false'
enums:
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
