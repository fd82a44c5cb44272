# Label setting: extends (weight, cost) labels from the source, best bound first.

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

import numpy as np

cdef enum:
    SIGNAL_WORK = 1 << 20  # look for Ctrl-C after this many arcs tried and labels moved
    DOMINATED = -1  # in place of a label's node
    LONGEST_RUN = 512  # of a front; an insertion moves no more labels than this


cdef struct Label:
    double weight
    double cost
    int32_t node
    int32_t parent  # the label that this one extends
    int32_t arc  # and the arc by which it does


cdef struct Entry:
    float weight  # rounded, it settles most comparisons with no trip to the label
    int32_t label


cdef struct Run:
    double lightest  # no label of this run weighs less, and all those of earlier runs do
    vector[Entry] labels


cdef class LabelSearch:
    """One search. Tree k is rooted at the target, and `ahead[v, k]` bounds what it measures.

    Column 0 is the least weight from v, and the others the least cost + multipliers[k]·weight.
    `sums[k]` holds the costs and weights of tree k's own paths, which complete the labels.
    """

    cdef const int32_t[::1] first, other
    cdef const double[:, ::1] values, ahead
    cdef const double[:, :, ::1] sums
    cdef const double[::1] multipliers
    cdef double limit, loose_limit, quantum, tie
    cdef int32_t target
    cdef vector[Label] labels
    cdef vector[vector[Run]] fronts  # each node's labels, by rising weight and falling cost
    cdef priority_queue[pair[double, int32_t]] queue  # (−bound, label)
    cdef Py_ssize_t work
    cdef int32_t best_label
    cdef readonly int best_tree  # the tree that completes the best label; −1 if it needs none
    cdef readonly double upper  # the cost of the best path known

    def __init__(self, star, source, target, rounding, upper, multipliers, ahead, sums):
        self.first, self.other, self.values = star
        self.limit, self.loose_limit, self.quantum, self.tie = rounding
        self.target, self.upper = target, upper
        self.multipliers, self.ahead, self.sums = multipliers, ahead, sums
        self.best_label = self.best_tree = -1
        self.fronts.resize(self.ahead.shape[0])
        self.add(Label(0, 0, source, -1, -1), 0)

    @property
    def made(self):
        """The number of labels so far."""
        return self.labels.size()

    cdef inline double bound(self, int32_t node, double weight, double cost) noexcept nogil:
        """A lower bound on the cost of every feasible path that starts with this label."""
        cdef const double* ahead = &self.ahead[node, 0]
        cdef double rest = 0, room = self.loose_limit - weight
        cdef Py_ssize_t k
        if ahead[0] > room:
            return INFINITY
        for k in range(1, self.multipliers.shape[0]):
            rest = max(rest, ahead[k] - self.multipliers[k] * room)
        return cost + rest

    cdef int add(self, Label label, double bound) except -1 nogil:
        """Store a label unless one at its node is as good, and drop those that it dominates."""
        cdef vector[Run]* front = &self.fronts[label.node]
        if front.empty():
            front.resize(1)
        cdef Run* runs = front.data()
        cdef Py_ssize_t k = 0, low = 0, high = front.size(), middle
        while high - k > 1:
            middle = (k + high) >> 1
            k, high = (middle, high) if runs[middle].lightest <= label.weight else (k, middle)
        cdef vector[Entry]* run = &runs[k].labels
        cdef float key = <float>min(label.weight, 1e38)
        high = run.size()
        while low < high:
            middle = (low + high) >> 1
            if run[0][middle].weight < key or (
                run[0][middle].weight == key
                and self.labels[run[0][middle].label].weight <= label.weight
            ):
                low = middle + 1
            else:
                high = middle
        # A later run starts with its lightest, so the label before this one is in the same run.
        if low and self.labels[run[0][low - 1].label].cost <= label.cost:
            return 0
        if low and self.labels[run[0][low - 1].label].weight == label.weight:
            low -= 1
        cdef int32_t number = <int32_t>self.labels.size()
        if not self.drop(run, low, label.cost):
            while k + 1 < <Py_ssize_t>front.size():
                if self.drop(&runs[k + 1].labels, 0, label.cost):
                    runs[k + 1].lightest = self.labels[runs[k + 1].labels[0].label].weight
                    break
                front.erase(front.begin() + k + 1)
        run.insert(run.begin() + low, Entry(key, number))
        self.labels.push_back(label)
        if run.size() > LONGEST_RUN:
            self.split(front, k)
        self.queue.push(pair[double, int32_t](-bound, number))
        return 0

    cdef bint drop(self, vector[Entry]* run, Py_ssize_t first, double cost) noexcept nogil:
        """Drop the labels from `first` on that cost as much. Returns whether any follows them."""
        cdef Py_ssize_t last = first, size = run.size()
        while last < size and self.labels[run[0][last].label].cost >= cost:
            self.labels[run[0][last].label].node = DOMINATED
            last += 1
        run.erase(run.begin() + first, run.begin() + last)
        return last < size

    cdef int split(self, vector[Run]* front, Py_ssize_t k) except -1 nogil:
        cdef Run second
        cdef vector[Entry]* run = &front[0][k].labels
        second.labels.assign(run.begin() + LONGEST_RUN // 2, run.end())
        second.lightest = self.labels[second.labels[0].label].weight
        run.resize(LONGEST_RUN // 2)
        run.shrink_to_fit()
        front.insert(front.begin() + k + 1, second)
        self.work += front.size() >> 4
        return 0

    cdef inline void complete(self, int32_t number, Label label) noexcept nogil:
        """See if following a tree to the target makes a better path of this label."""
        cdef int k
        cdef double cost
        if label.node == self.target and label.cost < self.upper:
            self.upper, self.best_label, self.best_tree = label.cost, number, -1
        for k in range(self.sums.shape[0]):
            cost = label.cost + self.sums[k, 0, label.node]
            if cost < self.upper and label.weight + self.sums[k, 1, label.node] <= self.limit:
                self.upper, self.best_label, self.best_tree = cost, number, k

    cdef int extend(self, int32_t number, Label label, Py_ssize_t most) except -1 nogil:
        """Extend a label along each arc. Returns 0 if that would make more than `most` labels."""
        cdef int32_t arc, head
        cdef double cost, weight, bound
        self.work += self.first[label.node + 1] - self.first[label.node] + 1
        for arc in range(self.first[label.node], self.first[label.node + 1]):
            if self.values[arc, 1] > self.loose_limit:
                continue
            # Whole quanta add without rounding, so the order of the arcs cannot matter.
            weight = label.weight + self.quantum * max(
                <int64_t>(self.values[arc, 1] / self.quantum) - 1, 0
            )
            head, cost = self.other[arc], label.cost + self.values[arc, 0]
            bound = self.bound(head, weight, cost)
            if bound < self.upper * self.tie and weight <= self.limit:
                if <Py_ssize_t>self.labels.size() >= most:
                    return 0
                self.add(Label(weight, cost, head, number, arc), bound)
        return 1

    def run(self, Py_ssize_t most):
        """Search to the end and return True, or return False on reaching `most` labels."""
        cdef int32_t number
        cdef Label label
        cdef bint within = True
        with nogil:
            while within and not self.queue.empty():
                if -self.queue.top().first >= self.upper * self.tie:
                    break
                number = self.queue.top().second
                self.queue.pop()
                label = self.labels[number]
                if label.node != DOMINATED:
                    self.complete(number, label)
                    within = self.extend(number, label, most)
                if self.work > SIGNAL_WORK:
                    self.work = 0
                    with gil:
                        PyErr_CheckSignals()
        return within

    def best_arcs(self):
        """The arcs from the source to the best label, or None if no label beat the first bound."""
        if self.best_label < 0:
            return None
        arcs = []
        cdef int32_t number = self.best_label
        while number:
            arcs.append(self.labels[number].arc)
            number = self.labels[number].parent
        return np.array(arcs[::-1], dtype=np.int32)
