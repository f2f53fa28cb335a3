export { default as workerd } from "npm:workerd@1.20261211.1";
