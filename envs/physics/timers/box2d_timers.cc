// Box2D reads the clock fifteen times in each step, for a profile that nobody here looks at. That
// would be up to a third of a soccer run. These definitions take the place of the library's own.
// They act on a whole process, so only the program links them, and our libraries do not.
#include <box2d/b2_timer.h>

b2Timer::b2Timer() = default;

void b2Timer::Reset() {}

float b2Timer::GetMilliseconds() const { return 0; }
