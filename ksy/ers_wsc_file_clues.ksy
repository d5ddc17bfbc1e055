meta:
  id: ers_wsc_file_clues
  title: Which file of a WSC.FDC tape a file descriptor opens
  license: MIT
  ks-version: "0.11"
  imports:
    - ceos_file_descriptor
    - ceos_record_header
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
types:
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
        type: u4be
        enum: ceos_record_header::record_kind
        if: not _io.eof
    instances:
      is_catalogue:
        value: _io.size != 0 and kind == ceos_record_header::record_kind::catalogue
      is_product:
        value: _io.size != 0 and kind == ceos_record_header::record_kind::product
      is_telling:
        value: is_catalogue or is_product
