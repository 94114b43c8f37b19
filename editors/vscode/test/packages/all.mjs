import '../course.test.mjs';
import '../editor.test.mjs';
import '../learning.test.mjs';
import '../proofs.test.mjs';
import '../typing.test.mjs';
// This one ends in another workspace, so a file after it would have to load the page again.
import '../workspace.test.mjs';
