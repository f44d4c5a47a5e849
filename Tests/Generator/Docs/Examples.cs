using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Generator.Tests.Docs;

/// <summary>
/// Each C# block of the manual is compiled as a file of its own, beside the types of the earlier blocks of its page.
/// It must raise exactly the warnings that its lines announce with a closing comment such as <c>// warning ALG1001</c>.
/// </summary>
internal static partial class Examples
{
    // The manual shows tests too.
    private static readonly MetadataReference[] s_references =
    [
        .. Frameworks.Rest,
        MetadataReference.CreateFromFile(typeof(FactAttribute).Assembly.Location),
        MetadataReference.CreateFromFile(typeof(Assert).Assembly.Location),
    ];

    /// <summary>The ids that a block says it raises, each with the index of its line.</summary>
    public static IEnumerable<(string Id, int Line)> Announced(string block) =>
        block.Split('\n').SelectMany((line, number) => Announcement().Match(line).Groups["id"].Captures.Select(id => (id.Value, number)));

    /// <summary>Where the blocks differ from what they announce. Of the suggestions, only those named count.</summary>
    public static async Task<List<string>> FaultsOfAsync(string[] blocks, params string[] suggestions)
    {
        var faults = new List<string>();
        for (int index = 0; index < blocks.Length; index++)
        {
            string block = blocks[index];
            var project = new TestProject([block, .. EarlierTypes(blocks[..(index + 1)])]) { References = s_references };
            var build = new Build(project.CreateDriver(), AsWarnings(project.CreateCompilation(), suggestions));
            var expected = Announced(block).ToHashSet();

            // Earlier blocks had their own turn; without their statements they may seem to hold unused members.
            foreach (Diagnostic diagnostic in build.CompilerDiagnostics.Concat(await build.AnalyzeAsync()))
            {
                FileLinePositionSpan place = diagnostic.Location.GetLineSpan();
                bool counts = place.Path is null or "File0.cs" || diagnostic.Severity == DiagnosticSeverity.Error;
                if (counts && !expected.Remove((diagnostic.Id, place.StartLinePosition.Line)))
                {
                    faults.Add($"Block {index + 1}: {diagnostic}");
                }
            }

            faults.AddRange(expected.Select(missing => $"Block {index + 1}, line {missing.Line + 1}: {missing.Id} was not raised"));
        }

        return faults;
    }

    private static Compilation AsWarnings(Compilation compilation, string[] ids) => compilation.WithOptions(compilation.Options.WithSpecificDiagnosticOptions(
        compilation.Options.SpecificDiagnosticOptions.AddRange(ids.Select(id => KeyValuePair.Create(id, ReportDiagnostic.Warn)))));

    // The blocks before the last, less their statements and any type that a later block declares afresh.
    private static IEnumerable<string> EarlierTypes(string[] blocks)
    {
        var replaced = new HashSet<string>();
        for (int index = blocks.Length - 1; index >= 0; index--)
        {
            CompilationUnitSyntax root = SyntaxFactory.ParseCompilationUnit(blocks[index]);
            var kept = root.Members.Where(member => member is not GlobalStatementSyntax && !(member is BaseTypeDeclarationSyntax type && replaced.Contains(type.Identifier.Text))).ToList();
            replaced.UnionWith(kept.OfType<BaseTypeDeclarationSyntax>().Where(IsWhole).Select(type => type.Identifier.Text));
            if (index < blocks.Length - 1)
            {
                yield return root.WithMembers(SyntaxFactory.List(kept)).ToFullString();
            }
        }
    }

    // A partial type with no attribute only adds to an earlier one.
    private static bool IsWhole(BaseTypeDeclarationSyntax type) => type.AttributeLists.Count > 0 || !type.Modifiers.Any(SyntaxKind.PartialKeyword);

    [GeneratedRegex(@"// (?:warning|suggestion) (?:(?<id>ALG\d{4})[ ,]*)+")]
    private static partial Regex Announcement();
}
