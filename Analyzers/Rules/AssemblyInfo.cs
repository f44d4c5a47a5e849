using System.Runtime.CompilerServices;

// The fixes judge a mention of a reference by the same table as the rules.
[assembly: InternalsVisibleTo("AllocGen.CodeFixes")]
[assembly: InternalsVisibleTo("AllocGen.Analyzers.Tests")]
