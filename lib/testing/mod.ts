/**
 * Tests for modules: an app on a database in memory, used as its users would.
 *
 * @module
 */
export { startApp, type TestApp, type TestClient, type TestOptions } from "./test-app.ts";
