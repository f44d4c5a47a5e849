using System.Collections.Immutable;
using System.Globalization;
using Microsoft.CodeAnalysis;

namespace AllocGen.Generator.Model;

/// <summary>Something that is wrong with a declaration: a diagnostic that can be compared and cached.</summary>
internal sealed record Problem(DiagnosticDescriptor Descriptor, Location Location, EquatableArray<string> Arguments)
{
    /// <summary>The diagnostic property that holds <see cref="Replacement"/>.</summary>
    public const string ReplacementKey = "Replacement";

    public Problem(DiagnosticDescriptor descriptor, Location? location, params string[] arguments)
        : this(descriptor, location ?? Location.None, arguments.ToEquatableArray())
    {
    }

    /// <summary>The number that a code fix can write at <see cref="Location"/>, if one suggests itself.</summary>
    public string? Replacement { get; init; }

    /// <summary>The same problem at a location that keeps no syntax tree alive.</summary>
    public Problem WithoutSyntaxTree() => Location.SourceTree is { } tree
        ? this with { Location = Location.Create(tree.FilePath, Location.SourceSpan, Location.GetLineSpan().Span) }
        : this;

    public Diagnostic ToDiagnostic() => Diagnostic.Create(
        Descriptor,
        Location,
        Replacement is null ? null : ImmutableDictionary<string, string?>.Empty.Add(ReplacementKey, Replacement),
        [.. Arguments]);

    /// <summary>The same as an error that no setting turns off. Only that kind stops the compiler before analyzers run.</summary>
    public Diagnostic ToFatalDiagnostic()
    {
        Diagnostic plain = ToDiagnostic();
        return Diagnostic.Create(
            plain.Id, Descriptor.Category, plain.GetMessage(CultureInfo.InvariantCulture),
            DiagnosticSeverity.Error, DiagnosticSeverity.Error,
            isEnabledByDefault: true, warningLevel: 0, Descriptor.Title, Descriptor.Description, Descriptor.HelpLinkUri, Location,
            customTags: [WellKnownDiagnosticTags.NotConfigurable], properties: plain.Properties);
    }
}
