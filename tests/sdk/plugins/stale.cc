// A plug-in whose version has no revision, and which needs a symbol that the program lacks.
extern "C" void SpikeloopFunctionOfAnotherVersion();

extern "C" const char* SpikeloopPluginVersion() { return "0.1.0"; }
extern "C" void SpikeloopPlugin(void* /*plugin*/) { SpikeloopFunctionOfAnotherVersion(); }
