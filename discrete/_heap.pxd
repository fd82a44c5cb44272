# A four-way heap of nodes by key, in which a key can be lowered.
#
# Slots past the end hold an infinite key, so that every parent has four children to compare and
# the least is found without a branch: mispredicted branches are most of a binary heap's time.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t


cdef struct Heap:
    double* key  # by slot; infinite from `size` on, for at least four slots
    int32_t* node  # by slot
    int32_t* slot  # by node; −1 for a node that has never been in the heap
    Py_ssize_t size


cdef inline void put(Heap* heap, Py_ssize_t slot, int32_t node, double key) noexcept nogil:
    heap.key[slot] = key
    heap.node[slot] = node
    heap.slot[node] = <int32_t>slot


cdef inline void lower(Heap* heap, int32_t node, double key) noexcept nogil:
    """Insert `node`, or lower its key."""
    cdef Py_ssize_t above, slot = heap.slot[node]
    cdef bint fresh = slot < 0
    slot += fresh * (heap.size + 1)
    heap.size += fresh
    while slot > 0:
        above = (slot - 1) >> 2
        if heap.key[above] <= key:
            break
        put(heap, slot, heap.node[above], heap.key[above])
        slot = above
    put(heap, slot, node, key)


cdef inline int32_t pop(Heap* heap) noexcept nogil:
    """Remove and return the node of least key."""
    cdef int32_t top = heap.node[0]
    cdef Py_ssize_t left, right, slot = 0, child = 1
    cdef double* four
    cdef double low_left, low_right, low
    heap.size -= 1
    cdef double key = heap.key[heap.size]
    heap.key[heap.size] = INFINITY
    while child < heap.size:
        four = heap.key + child
        left, right = four[1] < four[0], 2 + (four[3] < four[2])
        low_left, low_right = min(four[0], four[1]), min(four[2], four[3])
        low = min(low_left, low_right)
        if key <= low:
            break
        child += left + (low_right < low_left) * (right - left)
        put(heap, slot, heap.node[child], low)
        slot, child = child, 4 * child + 1
    if heap.size:
        put(heap, slot, heap.node[heap.size], key)
    return top
