# A hash table from pairs of 64-bit words to numbers of 0 or more, with linear probing.
# It is several times faster than std::unordered_map, in running and in compiling.

from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector


cdef struct Slot:
    uint64_t one, two
    int32_t value  # −1 in an empty slot


cdef struct Table:
    vector[Slot] slots  # a power of two of them, at most half in use
    size_t used


cdef inline uint64_t bits(double x) noexcept nogil:
    cdef uint64_t word
    x += 0.0  # −0 becomes 0
    memcpy(&word, &x, sizeof(word))
    return word


cdef inline Slot* probe(Table* table, uint64_t one, uint64_t two) noexcept nogil:
    """The slot that holds a key, or the empty one where it belongs."""
    # Dyadic coordinates differ in their high bits only, so those are folded down (SplitMix64).
    cdef uint64_t mixed = (one ^ (one >> 31)) * <uint64_t>0x9E3779B97F4A7C15ULL + two
    mixed = (mixed ^ (mixed >> 32)) * <uint64_t>0xBF58476D1CE4E5B9ULL
    cdef size_t mask = table.slots.size() - 1, at = (mixed ^ (mixed >> 32)) & mask
    cdef Slot* slots = table.slots.data()
    while slots[at].value >= 0 and (slots[at].one != one or slots[at].two != two):
        at = (at + 1) & mask
    return slots + at


cdef inline int reserve(Table* table, size_t count) except -1 nogil:
    """Make room for `count` entries. A new table needs this before any other use."""
    cdef size_t size = 16, i
    while size < 2 * count:
        size *= 2
    cdef vector[Slot] old
    old.swap(table.slots)
    table.slots.assign(size, Slot(0, 0, -1))
    table.used = 0
    for i in range(old.size()):
        if old[i].value >= 0:
            probe(table, old[i].one, old[i].two)[0] = old[i]
            table.used += 1
    return 0


cdef inline int32_t set_default(
    Table* table, uint64_t one, uint64_t two, int32_t value
) except -1 nogil:
    """The value of a key, which becomes `value` if it has none."""
    if 2 * table.used >= table.slots.size():
        reserve(table, 2 * table.used)
    cdef Slot* slot = probe(table, one, two)
    if slot.value < 0:
        slot[0] = Slot(one, two, value)
        table.used += 1
    return slot.value
