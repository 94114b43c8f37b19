import '../course.test.mjs';
import '../learning.test.mjs';
