meta:
  id: ers_wsc_data
  title: ERS-1 wind scatterometer tape (WSC.FDC), data file
  tags:
    - geospatial
    - scientific
  license: MIT
  ks-version: "0.11"
  imports:
    - ceos_file_descriptor
    - ceos_integer
    - ceos_record_header
    - ers_wsc_file_clues
    - ers_wsc_file_label
    - ers_wsc_product
  encoding: ISO-8859-1
doc: |
  The third of the four files of a tape. It has a file descriptor, followed by one
  record for each product. Parsing fails on the other three files. Load a compressed
  stream into memory first, because the parser seeks for each record.
doc-ref: ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", tables 4.1 to 4.3
seq:
  - id: records
    type: data_file_record
    repeat: eos
    doc: The file descriptor, followed by the products.
types:
  data_file_record:
    doc: |
      A record has a header and one of the other fields. The grammar does not use
      `switch-on` here, because the generated Java and Rust code cannot switch on an
      imported enum.
    -webide-representation: '#{header.sequence_number:dec} {header.remark}{descriptor.this}{data_up_to_cut}{data.this} ({header.len_record:dec} bytes)'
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
          eq: '"a data file; ers_wsc.ksy reads any file of a tape"'
        if: is_from_another_file
        doc: |
          This field never has a value. It makes parsing fail, with the text of
          `valid` in the error message.
      - id: descriptor
        size: header.len_body
        type: data_descriptor
        if: header.is_file_descriptor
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
        if: not (header.is_file_descriptor or header.is_product)
    instances:
      label:
        pos: clues.ofs_record
        type: ers_wsc_file_label
        if: header.is_file_descriptor
      opens_another_file:
        value: 'label.is_data ? false : clues.ahead.is_leader'
        if: header.is_file_descriptor
      is_from_another_file:
        value: >-
          header.is_file_descriptor ? opens_another_file :
          (header.is_volume_descriptor or header.is_file_pointer or
          header.is_catalogue or header.is_null_volume_descriptor)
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
  product_record:
    doc-ref: Table 4.3
    -webide-representation: '{product}'
    seq:
      - id: reserved
        size: 8
        doc-ref: Table 4.3, fields 7-8 (bytes 13-20)
      - id: product
        size: >-
          (_io.size - _io.pos).as<s8> < 16948 ? (_io.size - _io.pos).as<s8> : 16948.as<s8>
        type: ers_wsc_product
        doc-ref: Table 4.3, fields 9-126 (from byte 21)
      - id: spare
        size-eos: true
        if: not _io.eof
        doc: The rest of a record that is longer than a wind product needs.
