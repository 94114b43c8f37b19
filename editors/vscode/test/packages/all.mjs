// Any order works. This one loads the page only twice: the first file needs a new page, and the last loads another workspace.
import '../workspace.test.mjs';
import '../course.test.mjs';
import '../editor.test.mjs';
import '../learning.test.mjs';
import '../proofs.test.mjs';
import '../typing.test.mjs';
import '../folders.test.mjs';
