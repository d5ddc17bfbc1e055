meta:
  id: ceos_numeral
  title: Characters of a number written as text in a record of the Committee on Earth Observation Satellites (CEOS)
  license: MIT
  ks-version: "0.11"
doc: |
  The scanner that `ceos_integer` and `ceos_decimal` use. It accepts optional leading
  blanks, an optional sign, one to nine digits with at most one decimal point, and
  optional trailing blanks.

  The scanner checks and trims the digits itself, because `to_i` treats padding and
  unexpected characters differently in each language, and because strings have no
  `to_f` method.
-webide-representation: '{decimal:dec}'
seq:
  - id: prefix
    size: len_prefix
    doc: The leading blanks and the sign.
  - id: magnitude
    size-eos: true
    type: numeral_magnitude
    pad-right: 0x20
instances:
  lead:
    pos: 0
    type: u1
    repeat: until
    repeat-until: _ != 0x20 or _io.eof
    doc: A look-ahead that reads up to the first character that is not a blank.
  len_prefix:
    value: >-
      lead.last == 0x2d or lead.last == 0x2b ?
      lead.size.as<s4> : (lead.size - 1).as<s4>
  num_digits:
    value: magnitude.whole.num_digits + num_decimals
  is_decimal:
    value: >-
      num_digits >= 1 and num_digits <= 9 and
      magnitude.whole.is_digits and magnitude.fraction.is_digits
  is_integer:
    value: is_decimal and num_decimals == 0
  digits:
    value: (magnitude.whole.text + magnitude.fraction.text).to_i
    if: is_decimal
  signed_digits:
    value: 'lead.last == 0x2d ? 0 - digits : digits'
    if: is_decimal
    doc: The number without its decimal point.
  num_decimals:
    value: magnitude.fraction.num_digits
  divisor:
    value: >-
      ((num_decimals & 1) != 0 ? 1e1 : 1.0) *
      ((num_decimals & 2) != 0 ? 1e2 : 1.0) *
      ((num_decimals & 4) != 0 ? 1e4 : 1.0) *
      ((num_decimals & 8) != 0 ? 1e8 : 1.0)
    doc: |
      Ten to the power of `num_decimals`. Kaitai has no power operator, and a lookup
      table is not possible because C++98 has no array literals.
  decimal:
    value: signed_digits.as<f8> / divisor
    if: is_decimal
types:
  numeral_magnitude:
    -webide-representation: '{whole}.{fraction}'
    seq:
      - id: whole
        size: before_point.size
        type: numeral_part
      - id: point
        size: 1
        if: not _io.eof
      - id: fraction
        size-eos: true
        type: numeral_part
    instances:
      before_point:
        pos: 0
        size-eos: true
        terminator: 0x2e
        doc: |
          A look-ahead that finds the length of `whole`. The alternative is
          `eos-error: false` on `whole`, but the Go runtime then drops the last digit
          of a number that has no decimal point.
  numeral_part:
    -webide-representation: '{text}'
    seq:
      - id: codes
        size-eos: true
    instances:
      text:
        value: codes.to_s("ISO-8859-1")
      num_digits:
        value: codes.size
      is_in_range:
        value: codes.min >= 0x30 and codes.max <= 0x39
        if: num_digits > 0
        doc: |
          This is a separate instance because the generated Go code evaluates `min`
          even when `or` should skip it.
      is_digits:
        value: 'num_digits > 0 ? is_in_range : true'
