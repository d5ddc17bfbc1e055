meta:
  id: ers_wsc_null_volume
  title: ERS-1 wind scatterometer tape (WSC.FDC), null volume file
  tags:
    - geospatial
    - scientific
  license: MIT
  ks-version: "0.11"
  imports:
    - ceos_record_header
    - ceos_volume_descriptor
  encoding: ISO-8859-1
doc: |
  The last of the four files of a tape. It has one record, which marks the end of the
  tape. Parsing fails on the other three files.
doc-ref: ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", table 5.1
-webide-representation: '#{header.sequence_number:dec} {header.remark}{volume.this}'
seq:
  - id: header
    type: ceos_record_header
  - id: wrong_file
    size: 0
    type: str
    valid:
      eq: '"a null volume; ers_wsc.ksy reads any file of a tape"'
    if: is_from_another_file
    doc: |
      This field never has a value. It makes parsing fail, with the text of `valid` in
      the error message.
  - id: volume
    size: header.len_body
    type: ceos_volume_descriptor
instances:
  is_from_another_file:
    value: >-
      header.is_volume_descriptor or header.is_file_pointer or
      header.is_file_descriptor or header.is_catalogue or header.is_product
