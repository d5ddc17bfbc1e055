meta:
  id: ceos_file_descriptor
  title: Fixed segment of the file descriptor record of the Committee on Earth Observation Satellites (CEOS)
  license: MIT
  ks-version: "0.11"
  imports:
    - ceos_integer
  encoding: ISO-8859-1
doc: |
  Bytes 13-180 of the first record of the leader file and of the data file. The
  specification defines some of these fields as constants, but their contents vary on
  real tapes, so the grammar does not check them.
doc-ref: ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", tables 3.1 and 4.1
-webide-representation: 'file {file_number} {file_name}'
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
