meta:
  id: ers_wsc_volume_directory
  title: ERS-1 wind scatterometer tape (WSC.FDC), volume directory file
  tags:
    - geospatial
    - scientific
  license: MIT
  ks-version: "0.11"
  imports:
    - ceos_integer
    - ceos_record_header
    - ceos_volume_descriptor
  encoding: ISO-8859-1
doc: |
  The first of the four files of a tape. It names the volume and points to the leader
  and the data file. Parsing fails on the other three files.
doc-ref: ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", tables 2.1 to 2.3
seq:
  - id: records
    type: directory_record
    repeat: eos
    doc: |
      The volume descriptor, followed by a pointer to the leader and a pointer to the
      data file.
types:
  directory_record:
    doc: |
      A record has a header and exactly one of the other fields. The grammar does not
      use `switch-on` here, because the generated Java and Rust code cannot switch on
      an imported enum.
    -webide-representation: '#{header.sequence_number:dec} {header.remark}{volume.this}{pointer.this} ({header.len_record:dec} bytes)'
    seq:
      - id: header
        type: ceos_record_header
      - id: wrong_file
        size: 0
        type: str
        valid:
          eq: '"a volume directory; ers_wsc.ksy reads any file of a tape"'
        if: is_from_another_file
        doc: |
          This field never has a value. It makes parsing fail, with the text of
          `valid` in the error message.
      - id: volume
        size: header.len_body
        type: ceos_volume_descriptor
        if: header.is_volume_descriptor
      - id: pointer
        size: header.len_body
        type: file_pointer
        if: header.is_file_pointer
      - id: other
        size: header.len_body
        if: not (header.is_volume_descriptor or header.is_file_pointer)
    instances:
      is_from_another_file:
        value: >-
          header.is_file_descriptor or header.is_catalogue or header.is_product or
          header.is_null_volume_descriptor
  file_pointer:
    doc: The volume directory's description of one of the other files.
    doc-ref: Tables 2.2 and 2.3
    -webide-representation: 'file {file_number} {file_name}, {num_records} records'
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
