# A four-way heap of nodes by distance, in which a distance can be lowered.
#
# Mispredicted branches are most of a binary heap's time, so the least of four children is found
# without one. To that end the slots past the last hold INT64_MAX, and a key is the bit pattern of a
# distance: for doubles of 0 or more the order is the same, and integers compare more cheaply.

from libc.stdint cimport INT64_MAX, int32_t, int64_t
from libc.string cimport memcpy


cdef struct Heap:
    int64_t* key  # by slot; INT64_MAX from `size` on, for at least four slots
    int32_t* node  # by slot
    int32_t* slot  # by node; −1 for a node that has never been in the heap
    Py_ssize_t size


cdef inline void put(Heap* heap, Py_ssize_t slot, int32_t node, int64_t key) noexcept nogil:
    heap.key[slot] = key
    heap.node[slot] = node
    heap.slot[node] = <int32_t>slot


cdef inline void lower(Heap* heap, int32_t node, double distance) noexcept nogil:
    """Insert `node`, or lower its distance."""
    cdef int64_t key
    memcpy(&key, &distance, sizeof(key))
    cdef Py_ssize_t above, slot = heap.slot[node]
    cdef bint fresh = slot < 0
    slot = heap.size if fresh else slot
    heap.size += fresh
    while slot > 0:
        above = (slot - 1) >> 2
        if heap.key[above] <= key:
            break
        put(heap, slot, heap.node[above], heap.key[above])
        slot = above
    put(heap, slot, node, key)


cdef inline int32_t pop(Heap* heap) noexcept nogil:
    """Remove and return the node of least distance."""
    cdef int32_t top = heap.node[0]
    cdef Py_ssize_t left, right, slot = 0, child = 1, size = heap.size - 1
    cdef int64_t key = heap.key[size]
    heap.key[size], heap.size = INT64_MAX, size
    while child < size:
        left = child + (heap.key[child + 1] < heap.key[child])
        right = child + 2 + (heap.key[child + 3] < heap.key[child + 2])
        child = left + ((right - left) & -<Py_ssize_t>(heap.key[right] < heap.key[left]))
        if key <= heap.key[child]:
            break
        put(heap, slot, heap.node[child], heap.key[child])
        slot, child = child, 4 * child + 1
    if size:
        put(heap, slot, heap.node[size], key)
    return top
