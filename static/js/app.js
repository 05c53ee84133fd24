// The entry point of managers' pages.
import "./feedback.js";
import "./controls.js";
import "./live.js";
import "./progress.js";
import "./outdated.js";
