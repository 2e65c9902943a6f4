import { createRoot } from "react-dom/client";
import { App } from "./app";
import "./styles/index.css";

createRoot(document.body.appendChild(document.createElement("div"))).render(<App />);
