meta:
  id: ceos_record_header
  title: Record header of the Committee on Earth Observation Satellites (CEOS)
  license: MIT
  ks-version: "0.11"
  encoding: ISO-8859-1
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
      is_unknown and (sequence_number == 0 or sequence_number > 0xffffff) and
      _io.pos == 8 and _io.size >= 19 and
      (type_and_spacecraft == 0x0801 or type_and_spacecraft == 0x0802 or
      type_and_spacecraft == 0x1201 or type_and_spacecraft == 0x1202)
    doc: |
      This field never has a value. It makes parsing fail, with the text of `valid` in
      the error message. The condition tests the sequence number first, so that a
      valid header can be read from a pipe.
  - id: len_record
    type: u4
    valid:
      min: 12
    doc: Length of the record in bytes, including this header.
    doc-ref: Table 2.1, field 6 (bytes 9-12)
instances:
  kind:
    value: type_codes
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
      not (is_volume_descriptor or is_file_pointer or is_file_descriptor or
      is_catalogue or is_product or is_null_volume_descriptor)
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
      is_null_volume_descriptor ? "null volume, which ends " :
      is_text ? "text record" :
      is_unknown ? "unknown record of type " + first_subtype_code.to_s + ", " +
      record_type_code.to_s + ", " + second_subtype_code.to_s + ", " +
      third_subtype_code.to_s : ""
    doc: The text at the start of the record's summary in the Web IDE.
enums:
  record_kind:
    0x0a0b2132:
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
    0xc0c01212:
      id: volume_descriptor
      doc: 192, 192, 18, 18
    0xc0c03f12:
      id: null_volume_descriptor
      doc: 192, 192, 63, 18
    0xdbc01212:
      id: file_pointer
      doc: 219, 192, 18, 18
