# Lists the words of a cell graph's paths, by a search over pairs (node, word).

from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint8_t
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from discrete._heap cimport Heap, lower, pop


cdef enum:
    PAGE_BITS = 4  # labels are stored in pages of 16 nodes, which mostly lie together
    PAGE = 16


cdef struct Page:
    double[PAGE] cost
    int32_t[PAGE] parent
    int32_t word, first_node


ctypedef pair[double, int32_t] Queued  # minus a value, and a word


cdef struct Sheet:  # the labels of one word
    vector[int32_t] pages  # by node; −1 for a page with no label
    vector[int32_t] waiting  # nodes whose arcs are yet to be followed
    double least  # of the values that wait


cdef class Sheets:
    """One search, which can be resumed. `ahead` is each node's distance to the target.

    Each word has a copy of the graph, its sheet, and an arc that crosses a ray leads to another
    sheet. One sheet is searched to its end at a time, which keeps its labels in the cache.

    On its way, a best path may cross a ray into an impossible word and cross back. So labels with
    such a word are kept, but ignore every ray until they recross that one. `on_ray` is the least
    of `ahead` along each ray, and `crossed` marks the cells that any ray meets. `before` and
    `after` are the caps of `dominance`.
    """

    cdef Arcs arcs
    cdef Words words
    cdef const double[:, ::1] rates
    cdef const double[::1] ahead, on_ray, before, after
    cdef const uint8_t[::1] crossed
    cdef int32_t target, current
    cdef double ceiling
    cdef vector[Page] pages
    cdef vector[Sheet] sheets
    cdef priority_queue[Queued] queue  # of sheets
    cdef Heap heap  # of the current sheet's nodes
    cdef vector[int64_t] keys
    cdef vector[int32_t] heap_nodes, slots
    cdef readonly long long settled, opened
    cdef double room
    cdef readonly bint full  # whether a label was dropped for want of `room`

    def __init__(
        self, Arcs arcs, Words words, rates, ahead, on_ray, crossed, before, after, ends, ceiling
    ):
        self.before, self.after = before, after
        self.arcs, self.words, self.ceiling, self.current = arcs, words, ceiling, -1
        self.rates, self.ahead, self.on_ray, self.crossed = rates, ahead, on_ray, crossed
        self.keys.assign(arcs.nodes + 4, INT64_MAX)
        self.heap_nodes.resize(arcs.nodes + 4)
        self.slots.assign(arcs.nodes, -1)
        self.heap = Heap(self.keys.data(), self.heap_nodes.data(), self.slots.data(), 0)
        self.target, self.room = ends[1], INFINITY
        self.offer(ends[0], 0, 0, -1)

    @property
    def frontier(self):
        """A path costs at least this, or the ceiling, or what has been listed for its word."""
        while not self.queue.empty():
            if self.sheets[self.queue.top().second].least < INFINITY:
                return -self.queue.top().first
            self.queue.pop()
        return INFINITY

    cpdef double memory(self) noexcept:
        """The bytes in use, roughly."""
        return self.pages.size() * sizeof(Page) + self.opened * (self.arcs.nodes // 4)

    cdef inline double rest(self, int32_t node, int32_t word) noexcept:
        """The least cost from a label to the target."""
        cdef Entry entry = self.words.trie[word]
        if entry.possible:
            return self.ahead[node]
        # If it has got ahead of the ray, it must first go back.
        return max(self.ahead[node], 2 * self.on_ray[puncture(entry.letter)] - self.ahead[node])

    cdef int offer(self, int32_t node, int32_t word, double cost, int32_t parent) except -1:
        # The path that is sought keeps within `after` from here on, so it can be charged all the
        # rest of the ceiling. That is done only in its second half, so that a cost below half way
        # is still true, and one above `before` can be put out of the running by raising it.
        if self.before[node] < cost < self.ceiling / 2:
            cost = self.ceiling / 2
        if self.after[node] < self.ceiling / 2:
            cost = max(cost, self.ceiling * (1 - 1e-12) - self.after[node])
        cdef double value = cost + self.rest(node, word)
        if not value < self.ceiling:
            return 0
        cdef Sheet* sheet
        while self.sheets.size() <= <size_t>word:
            self.sheets.resize(self.sheets.size() + 1)
            sheet = &self.sheets.back()
            sheet.least = INFINITY
        sheet = &self.sheets[word]
        if sheet.pages.empty():
            self.full |= self.memory() > self.room
            if self.full:
                return 0
            sheet.pages.assign((self.arcs.nodes >> PAGE_BITS) + 1, -1)
            self.opened += 1
        cdef Page* page
        cdef int32_t k, number = sheet.pages[node >> PAGE_BITS], slot = node & (PAGE - 1)
        if number < 0:
            number = sheet.pages[node >> PAGE_BITS] = <int32_t>self.pages.size()
            self.pages.resize(number + 1)
            page = &self.pages.back()
            page.word, page.first_node = word, node - slot
            for k in range(PAGE):
                page.cost[k] = INFINITY
        page = &self.pages[number]
        if not cost < page.cost[slot]:
            return 0
        page.cost[slot], page.parent[slot] = cost, parent
        if word == self.current:
            lower(&self.heap, node, cost)
            return 0
        sheet.waiting.push_back(node)
        if value < sheet.least:
            sheet.least = value
            self.queue.push(Queued(-value, word))
        return 0

    cdef int arrive(
        self, int32_t node, int32_t word, double cost, int32_t parent, size_t done
    ) except -1:
        """Offer a label with the letters in `crossed`, from `done` on, added to its word."""
        cdef size_t j
        cdef int32_t letter
        for j in range(done, self.words.crossed.size()):
            letter = self.words.crossed[j]
            if self.words.trie[word].possible:
                word = self.words.extended(word, letter)
                self.words.possible(word)
            elif letter == -self.words.trie[word].letter:
                self.arrive(node, self.words.trie[word].parent, cost, parent, j + 1)
        return self.offer(node, word, cost, parent)

    cdef int extend(self, int32_t label, int32_t node, double here) except -1:
        """Follow each arc from a label of the current sheet."""
        cdef int32_t j, head, page, size, hub
        cdef const int32_t* pages = self.sheets[self.current].pages.data()
        cdef const int32_t* column = &self.words.column[0]
        cdef const int32_t* heads
        cdef const double* costs = self.arcs.costs.data()
        cdef const double* ahead = &self.ahead[0]
        cdef Py_ssize_t k
        cdef double cost, ceiling = self.ceiling
        cdef bint crossed
        cdef Seat seat
        for k in range(4 * <Py_ssize_t>node, 4 * <Py_ssize_t>node + 4):
            seat = self.arcs.seats[k]
            if seat.cell < 0:
                break
            if self.rates[seat.cell, 0] == INFINITY:
                continue
            heads, crossed = &self.arcs.members[self.arcs.first[seat.cell]], self.crossed[seat.cell]
            hub = self.arcs.hub_in(seat.cell)
            for j in range(2 if hub >= 0 else 0):  # a path may circle a puncture in its cell
                self.words.circle(node, hub, 2 * j - 1)
                self.arrive(node, self.current, here, label, 0)
            size = self.arcs.costed(seat, &self.rates[seat.cell, 0])
            size -= hub >= 0 and hub != self.target
            self.arcs.scanned += size  # for each takes twice as long as in a tree
            for j in range(size):
                head, cost = heads[j], here + costs[j]
                if not cost + ahead[head] < ceiling:
                    continue
                if crossed and column[head] != column[node]:
                    self.words.cross(node, head)
                    self.arrive(head, self.current, cost, label, 0)
                    continue
                page = pages[head >> PAGE_BITS]
                if page < 0 or cost < self.pages[page].cost[head & (PAGE - 1)]:
                    self.offer(head, self.current, cost, label)
        return 0

    def advance(self, double room):
        """Search the most promising sheet. There must be one: `frontier` is finite.

        If that gives a possible word, or a lower cost for one, returns the cost, the letters, and
        the number of its label. It stops once it is `full`, with over `room` bytes in use.
        """
        cdef int32_t label, node, end = -1, word = self.queue.top().second
        cdef Sheet* sheet = &self.sheets[word]
        cdef const int32_t* pages = sheet.pages.data()
        cdef double cost, value = INFINITY
        self.current, sheet.least, self.room = word, INFINITY, room
        for node in sheet.waiting:
            lower(&self.heap, node, self.pages[pages[node >> PAGE_BITS]].cost[node & (PAGE - 1)])
        sheet.waiting.clear()
        while self.heap.size and not self.full:
            node = pop(&self.heap)
            self.slots[node] = -1
            label = pages[node >> PAGE_BITS] << PAGE_BITS | node & (PAGE - 1)
            cost = self.pages[label >> PAGE_BITS].cost[label & (PAGE - 1)]
            self.settled += 1
            if node == self.target:
                end, value = label, cost
            else:
                self.extend(label, node, cost)
        self.current = -1
        if end >= 0 and self.words.trie[word].possible and self.words.complete(word):
            return value, self.words.letters(word), end
        return None

    def path(self, int32_t label):
        """Each node on the way to a label, with the letters of the word up to it."""
        cdef Page* page
        cdef int32_t word = -1
        steps = []
        while label >= 0:
            page = &self.pages[label >> PAGE_BITS]
            if page.word != word:
                word, letters = page.word, self.words.letters(page.word)
            steps.append((page.first_node + (label & (PAGE - 1)), letters))
            label = page.parent[label & (PAGE - 1)]
        return steps[::-1]
