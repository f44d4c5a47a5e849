using System.Collections.Immutable;
using System.Text;
using AllocGen.Generator.Emit;
using AllocGen.Generator.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.Generator;

/// <summary>Completes each class that is marked <c>[SamplePool]</c>, <c>[BufferManager]</c> or <c>[Arena]</c>.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class PolicyGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValueProvider<ImmutableArray<Declaration>>? faulty = null;
        foreach (PolicyKind kind in PolicyKind.All)
        {
            IncrementalValuesProvider<Declaration> declarations = context.SyntaxProvider
                .ForAttributeWithMetadataName(kind.AttributeName, static (node, _) => node is TypeDeclarationSyntax, Read)
                .Where(static declaration => declaration is not null)!;

            context.RegisterSourceOutput(
                declarations.Select(static (declaration, _) => declaration.Model).Where(static model => model.Parts != Parts.None),
                static (output, model) => output.AddSource(HintName.For(model), SourceText.From(FileEmitter.Emit(model), Encoding.UTF8)));

            IncrementalValueProvider<ImmutableArray<Declaration>> ofKind =
                declarations.Where(static declaration => declaration.Problems.Count > 0).Collect();
            faulty = faulty?.Combine(ofKind).Select(static (both, _) => both.Left.AddRange(both.Right)) ?? ofKind;
        }

        context.RegisterSourceOutput(faulty!.Value, Report);
    }

    private static Declaration? Read(GeneratorAttributeSyntaxContext context, CancellationToken cancellationToken)
    {
        // A class comes here once for each policy on each of its parts, and must be generated for only once.
        // Older compilers list the attributes of the file's other parts too, so the first must also be written on this part.
        if (context.TargetSymbol is not INamedTypeSymbol type || PolicyAttribute.On(type) is not [var first, ..] policies ||
            first.Data.ApplicationSyntaxReference is not { } written ||
            context.Attributes[0].ApplicationSyntaxReference is not { } found ||
            written.SyntaxTree != found.SyntaxTree || written.Span != found.Span ||
            !((TypeDeclarationSyntax)context.TargetNode).AttributeLists.Span.Contains(written.Span))
        {
            return null;
        }

        Declaration declaration = DeclarationReader.Read(type, policies, context.SemanticModel.Compilation, cancellationToken);
        return declaration with { Problems = declaration.Problems.Select(problem => problem.WithoutSyntaxTree()).ToEquatableArray() };
    }

    // Explaining problems is the policy analyzer's job. But code that names a missing type or member makes the compiler
    // stop before analyzers report, so the generator speaks up when it has left something out. Its errors stop the
    // compiler at that same point, which is why it then reports for every declaration, and why none shows twice.
    private static void Report(SourceProductionContext output, ImmutableArray<Declaration> faulty)
    {
        if (faulty.All(declaration => declaration.Model.Parts == Parts.All)) return;

        foreach (Problem problem in faulty.SelectMany(declaration => declaration.Problems))
        {
            output.ReportDiagnostic(problem.ToFatalDiagnostic());
        }
    }
}
