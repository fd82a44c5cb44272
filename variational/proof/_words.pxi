# The trie of words for the listing, and the rules that a best path's word obeys.
#
# Here the two ends have rays like the radars, and all are called punctures. They are numbered from
# left to right; letter k + 1 crosses the ray of puncture k clockwise. A word is a number in a trie.

from libc.stdint cimport int32_t, int64_t, uint8_t
from libcpp.vector cimport vector

from variational.proof._table cimport Table, reserve, set_default


cdef struct Entry:  # of the trie
    double back  # the least that a path with this word has gone against the chord
    int32_t parent, letter
    int32_t possible  # whether the word of a best path may begin so; −1 until that is asked


cdef inline int32_t puncture(int32_t letter) noexcept:
    return max(letter, -letter) - 1


cdef class Words:
    """Reduced words, and the rays that a graph's arcs cross."""

    cdef const double[::1] ray_x, ray_y, node_y
    cdef double max_extra
    cdef const uint8_t[::1] up
    cdef const int32_t[::1] column, hub_of, rank, most
    cdef int32_t start, end  # the letters of the two ends
    cdef vector[Entry] trie
    cdef Table children
    cdef readonly long long steps  # arcs crossed and letters compared so far
    cdef vector[int32_t] crossed, exits, entries

    def __init__(self, punctures, most, max_extra, rays, node_y, column, hub_of):
        """`column` counts the punctures left of each node, and `hub_of` has its letter, or 0."""
        self.up, self.rank, self.most = punctures.up, punctures.rank, most
        self.start, self.end = punctures.ends[0] + 1, punctures.ends[1] + 1
        self.max_extra, (self.ray_x, self.ray_y) = max_extra, rays
        self.node_y, self.column, self.hub_of = node_y, column, hub_of
        self.trie.push_back(Entry(0, 0, 0, True))
        reserve(&self.children, 0)

    cdef int32_t extended(self, int32_t word, int32_t letter) except -1:
        if self.trie[word].letter == -letter:
            return self.trie[word].parent
        if word == 0 and puncture(letter) == self.start - 1:  # a turn on the spot
            return 0
        cdef double back
        cdef int32_t last, fresh = <int32_t>self.trie.size()
        cdef int32_t child = set_default(&self.children, word, letter, fresh)
        if child == fresh:
            last = puncture(self.trie[word].letter) if word else self.start - 1
            back = self.trie[word].back + max(self.ray_x[last] - self.ray_x[puncture(letter)], 0)
            self.trie.push_back(Entry(back, word, letter, -1))
        return child

    cdef int cross(self, int32_t tail, int32_t head) except -1:
        """Put an arc's letters in `crossed`.

        A ray misses a cell or runs right across it, unless it starts there. On which side of that
        one's puncture an arc passes does not matter, since a path may `circle` it too.
        """
        self.crossed.clear()
        return self.add_crossings(tail, head)

    cdef int circle(self, int32_t node, int32_t hub, int way) except -1:
        """The same for a loop from a node round its cell's hub, clockwise if `way` is 1."""
        self.cross(node, hub)
        self.crossed.push_back(way * self.hub_of[hub])
        return self.add_crossings(hub, node)

    cdef int add_crossings(self, int32_t tail, int32_t head) except -1:
        cdef int32_t one = self.column[tail], two = self.column[head], j, k
        cdef double y = 0.5 * (self.node_y[tail] + self.node_y[head])
        self.steps += 1
        for j in range(max(two - one, one - two)):
            k = one + j if one < two else one - 1 - j
            if (y > self.ray_y[k]) == <bint>self.up[k]:
                if self.hub_of[tail] != k + 1 and self.hub_of[head] != k + 1:
                    self.crossed.push_back(k + 1 if (one < two) == <bint>self.up[k] else -k - 1)
        return 0

    cdef bint possible(self, int32_t word) except -1:
        """Whether the word of a best path may begin so, given that it may without its last letter.

        It must not be too long, cross a ray too often, go twice round one puncture or round all,
        or cross itself.
        """
        cdef Entry last = self.trie[word]
        if last.possible >= 0:
            return last.possible
        cdef int32_t above = word, times = 0
        cdef double beyond = max(self.ray_x[puncture(last.letter)] - self.ray_x[self.end - 1], 0)
        if 2 * (last.back + beyond) > self.max_extra + 1e-12 or self.circles_all(word):
            self.trie[word].possible = False
            return False
        while above:
            times += puncture(self.trie[above].letter) == puncture(last.letter)
            above = self.trie[above].parent
        self.trie[word].possible = (
            times <= self.most[puncture(last.letter)]
            and self.trie[last.parent].letter != last.letter
            and self.simple(last.parent, self.side(last.letter))
        )
        return self.trie[word].possible

    cdef bint circles_all(self, int32_t word) noexcept:
        """Whether the word ends with over a full turn round every puncture, which is a trap."""
        cdef int32_t count = <int32_t>self.rank.shape[0], _turn, letter, earlier
        for _turn in range(count):
            letter, word = self.trie[word].letter, self.trie[word].parent
            earlier = self.trie[word].letter
            if not word or (letter > 0) != (earlier > 0):
                return False
            if letter < 0:
                letter, earlier = earlier, letter
            if self.rank[puncture(letter)] != (self.rank[puncture(earlier)] + 1) % count:
                return False
        return True

    # Cut along the rays, the plane is a disc. Round its edge lie, for each puncture by its rank,
    # one side of its ray, the puncture, and the other side. A word is a sequence of chords of it.

    cdef inline int32_t side(self, int32_t letter) noexcept:
        """Where on the disc's edge a path arrives to cross with this letter."""
        return 3 * self.rank[puncture(letter)] + (0 if letter > 0 else 2)

    cdef inline bint before(self, int32_t origin, int32_t one, int32_t two) noexcept:
        """Whether `one` comes before `two`, going round the edge from `origin`."""
        return (one < two) if (one < origin) == (two < origin) else (two < origin)

    cdef bint simple(self, int32_t word, int32_t goal) except -1:
        """Whether a chord from the end of `word` to `goal` can miss all those before it.

        Chords that leave one side together are followed back to where their strands joined. They
        must cross if they are in one order there and in the other order here.
        """
        self.exits.clear()  # chord 0 is the new one, and the others run back to the start
        self.entries.assign(1, goal)
        while word:
            self.exits.push_back(self.side(-self.trie[word].letter))
            self.entries.push_back(self.side(self.trie[word].letter))
            word = self.trie[word].parent
        self.exits.push_back(self.side(self.start) + 1)
        cdef int32_t* exits = self.exits.data()
        cdef int32_t* entries = self.entries.data()
        cdef int32_t here = exits[0], p, q, k, j
        self.steps += self.exits.size()
        for k in range(1, <int32_t>self.exits.size()):
            p, q = exits[k], entries[k]
            j = 1
            if p == goal or q == goal:
                continue  # they go on together, so a later letter decides
            if p == here:
                while exits[j] == exits[k + j]:
                    j += 1
                if self.before(here, goal, q) == self.before(entries[j], exits[j], exits[k + j]):
                    return False
            elif q == here:
                while exits[j] == entries[k - j]:
                    j += 1
                if self.before(here, goal, p) == self.before(entries[j], exits[j], entries[k - j]):
                    return False
            elif self.before(here, p, goal) != self.before(here, q, goal):
                return False
        return True

    cdef bint complete(self, int32_t word) except -1:
        """Whether a best path may have just this word; one with a last turn on the spot has not."""
        return puncture(self.trie[word].letter) != self.end - 1 and self.simple(
            word, self.side(self.end) + 1
        )

    def allows(self, letters):
        """Whether a best path may have this reduced word."""
        cdef int32_t word = 0
        for letter in letters:
            word = self.extended(word, letter)
            if not self.possible(word):
                return False
        return self.complete(word)

    cdef letters(self, int32_t word):
        found = []
        while word:
            found.append(self.trie[word].letter)
            word = self.trie[word].parent
        return found[::-1]
