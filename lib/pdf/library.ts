// The build for browsers is whole. The other reads files of its own, which a bundle would lack.
import pdfmake from "pdfmake/build/pdfmake.js";

// A layout names no address, and must never make the library fetch one.
pdfmake.setUrlAccessPolicy(() => false);

export { pdfmake };
