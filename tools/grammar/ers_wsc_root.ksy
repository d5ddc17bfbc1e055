# This is the top level of generated/ers_wsc.ksy. tools/grammar/merge.py adds the types from ksy/
# that this file uses, and appends shared_doc.txt to the `doc`.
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
    -webide-representation: '#{header.sequence_number:dec} {cut_record}{remark}{volume.this}{pointer.this}{leader_descriptor.this}{catalogue.this}{data_descriptor.this}{data_up_to_cut}{data.this} ({header.len_record:dec} bytes)'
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
  truncated_record:
    doc: |
      Marks a truncated record, whose body has no value. The summary of a record
      therefore refers to each body with `.this`, which shows nothing when the body
      has no value.
    -webide-representation: 'cut short: {_parent.header.kind} '
    seq: []
