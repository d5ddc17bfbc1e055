meta:
  id: ers_wsc_file_label
  title: Which file of a WSC.FDC tape a file descriptor says it opens
  license: MIT
  ks-version: "0.11"
  imports:
    - ceos_integer
doc: |
  The file number and the record length, which are at the same positions in the
  descriptors of the leader and the data file. If the two numbers do not identify the
  same file, `ers_wsc_file_clues` decides.
doc-ref: ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", tables 3.1, 3.2, 4.1 and 4.2
-webide-representation: 'file {file_number}, records of {len_record} bytes'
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
