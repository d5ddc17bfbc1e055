# The top of generated/ers_wsc.ksy. tools/merge.py adds the types that it names, from ksy/.
meta:
  id: ers_wsc
  title: ERS-1 wind scatterometer tape (WSC.FDC), any of its files
  tags:
    - geospatial
    - scientific
  license: MIT
  ks-version: "0.11"
  encoding: ISO-8859-1
doc: |
  Reads a tape's volume directory, leader, data file or null volume, or all four
  joined.
doc-ref: ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format"
seq:
  - id: records
    type: tape_record
    repeat: eos
types:
  tape_record:
    doc: |
      A header and one of the other fields. They are not a `switch-on`, which
      would need a cast in every typed language, and fails in Nim and Rust.
    -webide-representation: '#{header.sequence_number:dec} {volume}{pointer}{leader_descriptor}{catalogue}{data_descriptor}{data} ({header.len_record:dec} bytes)'
    seq:
      - id: header
        type: ceos_record_header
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
          Only in a file that ends within this record, for a viewer to show what
          is left. Parsing then fails at `data`, so the loss is never silent.
      - id: data
        size: header.len_body
        type: product_record
        if: header.is_product
      - id: other
        size: header.len_body
        if: >-
          not (header.is_volume_descriptor or header.is_null_volume_descriptor or
          header.is_file_pointer or header.is_file_descriptor or
          header.is_catalogue or header.is_product)
    instances:
      file_number:
        value: 'clues.ahead.is_leader ? 1 : 2'
        if: header.is_file_descriptor
        doc: 1 if the record opens a leader, 2 if it opens a data file.
