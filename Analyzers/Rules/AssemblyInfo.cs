using System.Runtime.CompilerServices;

// The fixes read the hints that the rules attach to a diagnostic.
[assembly: InternalsVisibleTo("AllocGen.CodeFixes")]
[assembly: InternalsVisibleTo("AllocGen.Analyzers.Tests")]
