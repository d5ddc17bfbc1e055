# This is a generated file! Please edit source .ksy file and use kaitai-struct-compiler to rebuild
# type: ignore

import kaitaistruct
from kaitaistruct import KaitaiStruct, KaitaiStream, BytesIO
from enum import IntEnum


if getattr(kaitaistruct, 'API_VERSION', (0, 9)) < (0, 11):
    raise Exception("Incompatible Kaitai Struct Python API: 0.11 or later is required, but you have %s" % (kaitaistruct.__version__))

class ErsWscCell(KaitaiStruct):
    """One node of a product's grid. It holds the position, the measurements of the three
    radar beams, and the wind that was derived from them. A cell is 46 bytes long. The
    first cell ends at byte 408 of its record, which is why a cell is sometimes called a
    408-byte record. The byte positions here refer to that first cell.
    
    Each `_raw` field has an instance in physical units. The instance has no value if
    the field holds its sentinel, which is the stored number that means "missing". In
    C++, Go, Nim and Rust, an instance with no value reads as a number, so test the
    matching `has_` instance first.
    
    .. seealso::
       ESA Earthnet, "ERS-1 WSC.FDC Product CCT Format", table 4.3
    """

    class Antenna(IntEnum):
        fore = 0
        mid = 1
        aft = 2
    def __init__(self, is_little_endian, _io, _parent=None, _root=None):
        super(ErsWscCell, self).__init__(_io)
        self._parent = _parent
        self._root = _root or self
        self.is_little_endian = is_little_endian
        self._read()

    def _read(self):
        _on = self.is_little_endian
        if _on == True:
            pass
            self._is_le = True
        elif _on == False:
            pass
            self._is_le = False
        if not hasattr(self, '_is_le'):
            raise kaitaistruct.UndecidedEndiannessError("/")
        elif self._is_le == True:
            self._read_le()
        elif self._is_le == False:
            self._read_be()

    def _read_le(self):
        self.node_number = self._io.read_s4le()
        self.latitude_raw = self._io.read_s4le()
        self.longitude_raw = self._io.read_s4le()
        self.beams = []
        for i in range(3):
            self.beams.append(ErsWscCell.Beam(self.is_little_endian, i, self._io, self, self._root))

        self.wind_speed_raw = self._io.read_u1()
        self.wind_direction_raw = self._io.read_u1()
        self.confidence = self._io.read_u2le()

    def _read_be(self):
        self.node_number = self._io.read_s4be()
        self.latitude_raw = self._io.read_s4be()
        self.longitude_raw = self._io.read_s4be()
        self.beams = []
        for i in range(3):
            self.beams.append(ErsWscCell.Beam(self.is_little_endian, i, self._io, self, self._root))

        self.wind_speed_raw = self._io.read_u1()
        self.wind_direction_raw = self._io.read_u1()
        self.confidence = self._io.read_u2be()


    def _fetch_instances(self):
        pass
        for i in range(len(self.beams)):
            pass
            self.beams[i]._fetch_instances()


    class Beam(KaitaiStruct):
        """The measurements of one antenna at the cell."""
        def __init__(self, is_little_endian, index, _io, _parent=None, _root=None):
            super(ErsWscCell.Beam, self).__init__(_io)
            self._parent = _parent
            self._root = _root
            self.is_little_endian = is_little_endian
            self.index = index
            self._read()

        def _read(self):
            _on = self.is_little_endian
            if _on == True:
                pass
                self._is_le = True
            elif _on == False:
                pass
                self._is_le = False
            if not hasattr(self, '_is_le'):
                raise kaitaistruct.UndecidedEndiannessError("/types/beam")
            elif self._is_le == True:
                self._read_le()
            elif self._is_le == False:
                self._read_be()

        def _read_le(self):
            self.sigma0_raw = self._io.read_s4le()
            self.incidence_angle_raw = self._io.read_s2le()
            self.look_angle_raw = self._io.read_s2le()
            self.kp_raw = self._io.read_u1()
            self.missing_packets = self._io.read_s1()

        def _read_be(self):
            self.sigma0_raw = self._io.read_s4be()
            self.incidence_angle_raw = self._io.read_s2be()
            self.look_angle_raw = self._io.read_s2be()
            self.kp_raw = self._io.read_u1()
            self.missing_packets = self._io.read_s1()


        def _fetch_instances(self):
            pass

        @property
        def antenna(self):
            if hasattr(self, '_m_antenna'):
                return self._m_antenna

            self._m_antenna = KaitaiStream.resolve_enum(ErsWscCell.Antenna, self.index)
            return getattr(self, '_m_antenna', None)

        @property
        def has_kp(self):
            if hasattr(self, '_m_has_kp'):
                return self._m_has_kp

            self._m_has_kp = self.kp_raw != 255
            return getattr(self, '_m_has_kp', None)

        @property
        def has_sigma0(self):
            if hasattr(self, '_m_has_sigma0'):
                return self._m_has_sigma0

            self._m_has_sigma0 = self.sigma0_raw != -999999999
            return getattr(self, '_m_has_sigma0', None)

        @property
        def incidence_angle(self):
            if hasattr(self, '_m_incidence_angle'):
                return self._m_incidence_angle

            self._m_incidence_angle = self.incidence_angle_raw / 10.0
            return getattr(self, '_m_incidence_angle', None)

        @property
        def kp(self):
            if hasattr(self, '_m_kp'):
                return self._m_kp

            if self.has_kp:
                pass
                self._m_kp = self.kp_raw / 1.0

            return getattr(self, '_m_kp', None)

        @property
        def look_angle(self):
            """Measured clockwise from north."""
            if hasattr(self, '_m_look_angle'):
                return self._m_look_angle

            self._m_look_angle = self.look_angle_raw / 10.0
            return getattr(self, '_m_look_angle', None)

        @property
        def sigma0(self):
            """Normalised radar cross section."""
            if hasattr(self, '_m_sigma0'):
                return self._m_sigma0

            if self.has_sigma0:
                pass
                self._m_sigma0 = self.sigma0_raw / 10000000.0

            return getattr(self, '_m_sigma0', None)


    @property
    def has_wind_direction(self):
        if hasattr(self, '_m_has_wind_direction'):
            return self._m_has_wind_direction

        self._m_has_wind_direction = self.wind_direction_raw != 255
        return getattr(self, '_m_has_wind_direction', None)

    @property
    def has_wind_speed(self):
        if hasattr(self, '_m_has_wind_speed'):
            return self._m_has_wind_speed

        self._m_has_wind_speed = self.wind_speed_raw != 255
        return getattr(self, '_m_has_wind_speed', None)

    @property
    def latitude(self):
        """Geodetic latitude."""
        if hasattr(self, '_m_latitude'):
            return self._m_latitude

        self._m_latitude = self.latitude_raw / 1000.0
        return getattr(self, '_m_latitude', None)

    @property
    def longitude(self):
        if hasattr(self, '_m_longitude'):
            return self._m_longitude

        self._m_longitude = self.longitude_raw / 1000.0
        return getattr(self, '_m_longitude', None)

    @property
    def wind_direction(self):
        """Measured clockwise from north. We assume that this is the direction that the
        wind blows from.
        """
        if hasattr(self, '_m_wind_direction'):
            return self._m_wind_direction

        if self.has_wind_direction:
            pass
            self._m_wind_direction = self.wind_direction_raw * 2.0

        return getattr(self, '_m_wind_direction', None)

    @property
    def wind_speed(self):
        """Equivalent neutral wind at a height of 10 m."""
        if hasattr(self, '_m_wind_speed'):
            return self._m_wind_speed

        if self.has_wind_speed:
            pass
            self._m_wind_speed = self.wind_speed_raw / 5.0

        return getattr(self, '_m_wind_speed', None)


