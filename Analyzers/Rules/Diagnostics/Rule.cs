namespace AllocGen.Analyzers.Diagnostics;

/// <summary>Makes the descriptors of the rules about ownership, which all word their messages alike.</summary>
internal static class Rule
{
    // The value, what is wrong with it and where, and the remedy.
    private const string Message = "'{0}' {1}; {2}";

    public static DiagnosticDescriptor Create(
        string id,
        string title,
        string harm,
        string remedy,
        DiagnosticSeverity severity = DiagnosticSeverity.Warning,
        string category = "Reliability") =>
        new(id, title, Message, category, severity, isEnabledByDefault: true, $"{harm} {remedy}", HelpLink.For(id));
}
