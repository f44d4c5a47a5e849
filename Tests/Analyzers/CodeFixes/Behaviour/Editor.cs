using System.Collections.Immutable;
using System.Reflection;
using AllocGen.CodeFixes.Ownership;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.Analyzers.Tests.CodeFixes.Behaviour;

/// <summary>Does what an editor does: lists the fixes for every diagnostic of a document, suggestions too, and applies them.</summary>
internal static class Editor
{
    private const string GlobalConfig = "is_global = true\nbuild_property.AllocGenCheckArrayPool = true";

    private static readonly CodeFixProvider[] s_providers =
    [
        .. from type in typeof(UsingCodeFix).Assembly.GetTypes()
           where type.IsDefined(typeof(ExportCodeFixProviderAttribute))
           select (CodeFixProvider)Activator.CreateInstance(type)!,
    ];

    /// <summary>Opens the first file of a compilation, in a project that also has its ArrayPool code checked.</summary>
    public static Document Open(Compilation compilation)
    {
        Project project = new AdhocWorkspace().CurrentSolution
            .AddProject(compilation.AssemblyName!, compilation.AssemblyName!, LanguageNames.CSharp)
            .WithCompilationOptions(compilation.Options)
            .WithParseOptions(compilation.SyntaxTrees.First().Options)
            .WithMetadataReferences(compilation.References)
            .AddAnalyzerConfigDocument(".globalconfig", SourceText.From(GlobalConfig), filePath: "/.globalconfig").Project;
        foreach (SyntaxTree tree in compilation.SyntaxTrees)
        {
            project = project.AddDocument(Path.GetFileName(tree.FilePath), tree.GetText(), filePath: "/" + tree.FilePath).Project;
        }

        return project.Documents.First();
    }

    /// <summary>Each fix that is on offer, with the project that it leaves.</summary>
    public static async Task<List<(string Title, Project Result)>> ApplyEachAsync(Document document)
    {
        var results = new List<(string, Project)>();
        foreach (Diagnostic diagnostic in await DiagnoseAsync(document))
        {
            var actions = new List<CodeAction>();
            var context = new CodeFixContext(document, diagnostic, (action, _) => actions.Add(action), CancellationToken.None);
            foreach (CodeFixProvider provider in ProvidersFor(diagnostic.Id)) await provider.RegisterCodeFixesAsync(context);
            foreach (CodeAction action in actions) results.Add((action.Title, (await ApplyAsync(action, document)).Project));
        }

        return results;
    }

    /// <summary>Runs every Fix All, one after another, as <c>dotnet format analyzers</c> does.</summary>
    public static async Task<Document> ApplyAllAsync(Document document)
    {
        foreach (string id in (await DiagnoseAsync(document)).Select(diagnostic => diagnostic.Id).Distinct())
        {
            foreach (CodeFixProvider provider in ProvidersFor(id))
            {
                var context = new FixAllContext(document, provider, FixAllScope.Document, id, [id], new Source(id), default);
                if (provider.GetFixAllProvider() is { } fixAll && await fixAll.GetFixAsync(context) is { } action)
                {
                    document = await ApplyAsync(action, document);
                }
            }
        }

        return document;
    }

    public static async Task<ImmutableArray<Diagnostic>> DiagnoseAsync(Document document)
    {
        SemanticModel model = (await document.GetSemanticModelAsync())!;
        return await model.Compilation.WithAnalyzers(Application.Analyzers, document.Project.AnalyzerOptions)
            .GetAnalyzerSemanticDiagnosticsAsync(model, filterSpan: null, CancellationToken.None);
    }

    private static IEnumerable<CodeFixProvider> ProvidersFor(string id) =>
        s_providers.Where(provider => provider.FixableDiagnosticIds.Contains(id));

    private static async Task<Document> ApplyAsync(CodeAction action, Document document) =>
        (await action.GetOperationsAsync(CancellationToken.None)).OfType<ApplyChangesOperation>()
            .SingleOrDefault()?.ChangedSolution.GetDocument(document.Id) ?? document;

    private sealed class Source(string id) : FixAllContext.DiagnosticProvider
    {
        public override async Task<IEnumerable<Diagnostic>> GetDocumentDiagnosticsAsync(Document document, CancellationToken token) =>
            (await DiagnoseAsync(document)).Where(diagnostic => diagnostic.Id == id);

        public override Task<IEnumerable<Diagnostic>> GetProjectDiagnosticsAsync(Project project, CancellationToken token) =>
            throw new NotSupportedException();

        public override Task<IEnumerable<Diagnostic>> GetAllDiagnosticsAsync(Project project, CancellationToken token) =>
            throw new NotSupportedException();
    }
}
