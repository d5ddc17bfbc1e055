"""Uses the behaviour and the grammar fields that release 0.4.0 added, and passes on that release.

Run it in an empty folder, with the example tape's path.
"""

import io
import sys
import warnings
from pathlib import Path

import pandas as pd
from kaitaistruct import KaitaiStream

from ers_wsc.analysis import to_dataframe
from ers_wsc_generated.ceos_record_header import CeosRecordHeader
from ers_wsc_generated.ers_wsc_product import ErsWscProduct

TAPE = Path(sys.argv[1])
warnings.simplefilter("error", UserWarning)

# A negative limit on longitude chooses the convention of -180 to 180.
assert len(to_dataframe(TAPE, where="-50 < longitude < 0")) == 12 * 361

days = pd.date_range("1993-03-13", periods=2)
assert len(to_dataframe(TAPE, during=(days[0], days[1]))) == 6 * 361
assert len(to_dataframe(TAPE, during=(days[0], days[1].date()))) == 12 * 361

# The example's data file has a descriptor of 512 bytes, and then records of 16,968 bytes.
content = (TAPE / "DAT_01.001").read_bytes()
stream = KaitaiStream(io.BytesIO(content))
stream.seek(512 + 3 * 16968)
assert CeosRecordHeader(stream).type_and_spacecraft == int.from_bytes(content[17:19])
stream.seek(start := 512 + 3 * 16968 + 20)
product = ErsWscProduct(stream)
assert (product.ofs_cells, product.cells[9 * 19].wind_speed) == (start + 342, 18.8)
assert (product.is_wind, product.is_ceos_file, product.is_little_endian) == (True, False, False)
assert product.len_sph_as_little_endian == 166 << 24
assert not product.as_ceos_record.opens_a_file
assert "ers_uwi.ksy" in product.remark
