// Each lesson's numbers against its figures, in one process, which reads the lessons once and shares
// the studies' runs. `--test-name-pattern` picks a lesson.

import "./lessons-schemes.mjs";
import "./lessons-physics.mjs";
import "./lessons-spatial.mjs";
import "./lessons-flows.mjs";
import "./lessons-interfaces.mjs";
