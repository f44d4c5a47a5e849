global using AllocGen.CompilerServices;
global using CallSite = AllocGen.CompilerServices.CallSite;
