"""The program's random streams (core/random.h), as far as they decide a fault's channels."""

_MASK = 2**64 - 1
_PRIME_1, _PRIME_2, _PRIME_3 = 0x9E3779B185EBCA87, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9
_PRIME_4, _PRIME_5 = 0x85EBCA77C2B2AE63, 0x27D4EB2F165667C5


class RandomStream:
    """SplitMix64."""

    def __init__(self, seed: int) -> None:
        self._state = seed

    def derive(self, label: str, index: int = 0) -> "RandomStream":
        labelled = _short_xxh64(label.encode(), self._state)
        return RandomStream(_short_xxh64(index.to_bytes(8, "little"), labelled))

    def below(self, count: int) -> int:
        z = self._state = (self._state + 0x9E3779B97F4A7C15) & _MASK
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & _MASK
        z = (z ^ z >> 27) * 0x94D049BB133111EB & _MASK
        return int(((z ^ z >> 31) >> 11) * 2.0**-53 * count)


def _short_xxh64(data: bytes, seed: int) -> int:
    """XXH64 of at most 8 bytes."""
    state = seed + _PRIME_5 + len(data)
    if len(data) == 8:
        lane = _rotated(int.from_bytes(data, "little") * _PRIME_2, 31) * _PRIME_1
        state, data = _rotated(state ^ lane, 27) * _PRIME_1 + _PRIME_4, b""
    elif len(data) >= 4:
        lane = int.from_bytes(data[:4], "little") * _PRIME_1
        state, data = _rotated(state ^ lane, 23) * _PRIME_2 + _PRIME_3, data[4:]
    for byte in data:
        state = _rotated(state ^ byte * _PRIME_5, 11) * _PRIME_1
    state &= _MASK
    state = (state ^ state >> 33) * _PRIME_2 & _MASK
    state = (state ^ state >> 29) * _PRIME_3 & _MASK
    return state ^ state >> 32


def _rotated(value: int, bits: int) -> int:
    value &= _MASK
    return (value << bits | value >> 64 - bits) & _MASK
