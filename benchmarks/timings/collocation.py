"""The smooth problem for n = 2 by direct collocation, in CasADi with IPOPT.

The states x and y are polynomials on equal intervals of arc length, the control is the heading at
each Gauss point, and the length is a variable. The radars are parameters, so one build serves all
fields with as many. Expressions are scalar (SX) and the Hessian exact: CasADi's fastest set-up
that needs no compiler.
"""

import casadi
import numpy as np

DEGREE = 4
# First guesses leave the chord by a sine of this many half-waves, this share of the way to the
# widest path that the limit allows.
TEN_STARTS = [
    (1, 0.0),
    (1, 0.3),
    (1, -0.3),
    (1, 0.6),
    (1, -0.6),
    (1, 0.9),
    (1, -0.9),
    (2, 0.4),
    (2, -0.4),
    (3, 0.25),
]


class Collocation:
    def __init__(self, radars, intervals, tolerance):
        roots = casadi.collocation_points(DEGREE, "legendre")
        slopes, onward, weights = casadi.collocation_coeff(roots)
        knots, inner = (
            casadi.SX.sym("k", 2, intervals + 1),
            casadi.SX.sym("z", 2, intervals * DEGREE),
        )
        heading, length = casadi.SX.sym("theta", 1, intervals * DEGREE), casadi.SX.sym("l")
        table = casadi.SX.sym("radars", radars, 3)
        step, risk, equations = length / intervals, 0, []
        for k in range(intervals):
            here = slice(k * DEGREE, (k + 1) * DEGREE)
            states = casadi.horzcat(knots[:, k], inner[:, here])
            velocity = casadi.vertcat(casadi.cos(heading[here]), casadi.sin(heading[here]))
            equations += [
                casadi.vec(states @ slopes - step * velocity),
                states @ onward - knots[:, k + 1],
            ]
            for j in range(DEGREE):
                x, y = states[0, j + 1], states[1, j + 1]
                squares = (x - table[:, 0]) ** 2 + (y - table[:, 1]) ** 2
                risk += step * weights[j] * casadi.sum1(table[:, 2] / squares)
        program = {
            "x": casadi.veccat(knots, inner, heading, length),
            "p": casadi.vec(table),
            "f": risk,
            "g": casadi.vertcat(*equations),
        }
        ipopt = {
            "print_level": 0,
            "sb": "yes",
            "tol": tolerance,
            "bound_relax_factor": 0,
            "max_iter": 200,
        }
        self.solver = casadi.nlpsol("path", "ipopt", program, {"ipopt": ipopt, "print_time": False})
        self.knots = np.linspace(0, 1, intervals + 1)
        self.inner = (self.knots[:-1, None] + np.array(roots) / intervals).ravel()

    def _guess(self, problem, waves, share):
        """A sine about the chord, sampled by arc length so that it meets the equations."""
        start, end = complex(*problem.start), complex(*problem.end)
        width = np.sqrt((problem.max_length / problem.chord) ** 2 - 1) / 2
        u = np.linspace(0, 1, 200)
        curve = start + (end - start) * (u + 1j * share * width * np.sin(waves * np.pi * u))
        along = np.r_[0, abs(np.diff(curve)).cumsum()]
        places = np.interp(np.r_[self.knots, self.inner] * along[-1], along, curve)
        heading = np.interp(self.inner * along[-1], along, np.unwrap(np.angle(np.gradient(curve))))
        return np.r_[places.view(float), heading, along[-1]]

    def least_risk(self, problem, starts):
        """The least risk that IPOPT converges to from any of the starts; inf if from none."""
        least, last = np.inf, 2 * len(self.knots)
        for waves, share in starts:
            guess = self._guess(problem, waves, share)
            low, high = np.full((2, len(guess)), [[-np.inf], [np.inf]])
            low[:2] = high[:2] = problem.start
            low[last - 2 : last] = high[last - 2 : last] = problem.end
            low[-1], high[-1] = problem.chord, problem.max_length
            table = problem.radar_table[:, :3].ravel(order="F")
            found = self.solver(x0=guess, p=table, lbx=low, ubx=high, lbg=0, ubg=0)
            if self.solver.stats()["success"]:
                least = min(least, float(found["f"]))
        return least
