global using AllocGen.Analyzers.Apis;
global using Microsoft.CodeAnalysis;
global using Microsoft.CodeAnalysis.Operations;
