meta:
  id: ers_wsc_file_clues
  title: Which file of a WSC.FDC tape a file descriptor opens
  license: MIT
  ks-version: "0.11"
  imports:
    - ceos_file_descriptor
    - ceos_record_header
doc: |
  A look ahead, to follow the header of a file descriptor. That header is the same
  in the leader and the data file, so the kind of the next record decides. Where
  that is unknown, or a tape has no products, the descriptor's file name decides,
  and then its file number. With no clue, it is neither file.

  A parser needs it only if `ers_wsc_file_label` does not tell. In the Web IDE,
  bytes that have been looked at here no longer select their own fields.
-webide-representation: '{ahead}'
seq:
  - id: mark
    size: 0
    if: ofs_record < 0
    doc: Never has a value. Its test fixes `ofs_record` before the parser reads on.
instances:
  ofs_record:
    value: _io.pos - 12
    doc: |
      It is in a type of no size because, for an instance in Rust, `_io.pos` stays
      where its type starts.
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
          The last four bytes of `fixed.file_name`. A `substring` would fail on a
          short name in Java, and on a stray byte in Rust.
      is_named_leader:
        value: (name_ending & 0x5f5f5f5f) == 0x4c454144
        doc: LEAD, in either case.
      is_named_data:
        value: (name_ending & 0x5f5f5f) == 0x544f50
        doc: TOP, in either case.
      file_number:
        value: 'fixed.file_number.has_value ? fixed.file_number.value : 0'
      says_leader:
        value: is_named_leader or (file_number == 1 and not is_named_data)
      says_data:
        value: is_named_data or (file_number == 2 and not is_named_leader)
  record_clues:
    doc: |
      Empty at the end of a file. Not a `ceos_record_header`, which padding would
      fail before the descriptor is shown.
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
