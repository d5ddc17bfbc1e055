meta:
  id: ceos_volume_descriptor
  title: Volume descriptor record of the Committee on Earth Observation Satellites (CEOS)
  license: MIT
  ks-version: "0.11"
  imports:
    - ceos_integer
  encoding: ISO-8859-1
doc: |
  Body of the first record of a volume directory. The null volume descriptor, which is
  the last record of a tape, has the same layout.
doc-ref: ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", tables 2.1 and 5.1
-webide-representation: 'volume {logical_volume_id} on reel {physical_volume_id}, written {creation_date} by {facility}'
seq:
  - id: ascii_flag
    size: 2
    type: str
    pad-right: 0x20
    doc: The letter A, in either of the two bytes, means that the text is ASCII.
    doc-ref: Tables 2.1 and 5.1, field 7 (bytes 13-14)
  - id: reserved1
    size: 2
    doc-ref: Tables 2.1 and 5.1, field 8 (bytes 15-16)
  - id: format_document
    size: 12
    type: str
    pad-right: 0x20
    doc: Nominally CCB-LBR-0001. Some real tapes have CCB-CCT-0002.
    doc-ref: Tables 2.1 and 5.1, field 9 (bytes 17-28)
  - id: format_document_revision
    size: 2
    type: str
    pad-right: 0x20
    doc-ref: Tables 2.1 and 5.1, field 10 (bytes 29-30)
  - id: record_format_revision
    size: 2
    type: str
    pad-right: 0x20
    doc-ref: Tables 2.1 and 5.1, field 11 (bytes 31-32)
  - id: software_release
    size: 12
    type: str
    pad-right: 0x20
    doc: Software that wrote the volume.
    doc-ref: Tables 2.1 and 5.1, field 12 (bytes 33-44)
  - id: physical_volume_id
    size: 16
    type: str
    pad-right: 0x20
    doc: Label of the reel.
    doc-ref: Tables 2.1 and 5.1, field 13 (bytes 45-60)
  - id: logical_volume_id
    size: 16
    type: str
    pad-right: 0x20
    doc-ref: Tables 2.1 and 5.1, field 14 (bytes 61-76)
  - id: volume_set_id
    size: 16
    type: str
    pad-right: 0x20
    doc: Nominally the time when the products were made, as YYYYMMDDhhmmssdd.
    doc-ref: Tables 2.1 and 5.1, field 15 (bytes 77-92)
  - id: num_physical_volumes
    size: 2
    type: ceos_integer
    doc: Number of reels in the logical volume.
    doc-ref: Tables 2.1 and 5.1, field 16 (bytes 93-94)
  - id: first_physical_volume
    size: 2
    type: ceos_integer
    doc-ref: Tables 2.1 and 5.1, field 17 (bytes 95-96)
  - id: last_physical_volume
    size: 2
    type: ceos_integer
    doc-ref: Tables 2.1 and 5.1, field 18 (bytes 97-98)
  - id: this_physical_volume
    size: 2
    type: ceos_integer
    doc-ref: Tables 2.1 and 5.1, field 19 (bytes 99-100)
  - id: first_file_number
    size: 4
    type: ceos_integer
    doc: Number of the first file on this reel.
    doc-ref: Tables 2.1 and 5.1, field 20 (bytes 101-104)
  - id: logical_volume_in_set
    size: 4
    type: ceos_integer
    doc-ref: Tables 2.1 and 5.1, field 21 (bytes 105-108)
  - id: logical_volume_in_physical_volume
    size: 4
    type: ceos_integer
    doc-ref: Tables 2.1 and 5.1, field 22 (bytes 109-112)
  - id: creation_date
    size: 8
    type: str
    doc: Date in the format YYYYMMDD.
    doc-ref: Tables 2.1 and 5.1, field 23 (bytes 113-120)
  - id: creation_time
    size: 8
    type: str
    doc: |
      Time in the format hhmmssdd. On real tapes, leading zeros or the digits dd may
      be blank.
    doc-ref: Tables 2.1 and 5.1, field 24 (bytes 121-128)
  - id: country
    size: 12
    type: str
    pad-right: 0x20
    doc: Country where the volume was written.
    doc-ref: Tables 2.1 and 5.1, field 25 (bytes 129-140)
  - id: agency
    size: 8
    type: str
    pad-right: 0x20
    doc-ref: Tables 2.1 and 5.1, field 26 (bytes 141-148)
  - id: facility
    size: 12
    type: str
    pad-right: 0x20
    doc-ref: Tables 2.1 and 5.1, field 27 (bytes 149-160)
  - id: num_file_pointers
    size: 4
    type: ceos_integer
    doc-ref: Tables 2.1 and 5.1, field 28 (bytes 161-164)
  - id: num_records
    size: 4
    type: ceos_integer
    doc: Number of records in this file, including this record.
    doc-ref: Tables 2.1 and 5.1, field 29 (bytes 165-168)
  - id: reserved2
    size: 92
    doc: |
      The specification says that this field is blank, but it holds digits on real
      tapes.
    doc-ref: Tables 2.1 and 5.1, field 30 (bytes 169-260)
  - id: local_use
    size: 100
    type: str
    pad-right: 0x20
    doc-ref: Tables 2.1 and 5.1, field 31 (bytes 261-360)
instances:
  created:
    value: creation_date + creation_time
    -time-format: YYYYMMDDhhmmssff
    doc: |
      Creation date and time. The specification calls the last two digits
      deci-seconds. We assume that they are hundredths of a second, because there are
      two digits.
