using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Testing;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Testing;

namespace AllocGen.Analyzers.Tests.Harness;

/// <summary>Applies a fix one diagnostic at a time and as Fix All. The result must compile and have only the diagnostics marked in it.</summary>
internal sealed class Fix<TFix> : CSharpCodeFixTest<OwnershipAnalyzer, TFix, DefaultVerifier>
    where TFix : CodeFixProvider, new()
{
    /// <param name="markup">Members in which <c>{|ALG1001:…|}</c> marks a diagnostic and <c>«before¦after»</c> an edit. With no edit, no fix may be offered.</param>
    /// <param name="choice">Which of the fixes on offer to take.</param>
    public static Task VerifyAsync(string markup, int choice = 0)
    {
        string before = Edits.Before(markup), after = Edits.After(markup);
        var test = new Fix<TFix>
        {
            TestCode = Application.InClass(before),
            FixedCode = Application.InClass(before == after ? before : Edits.Unmarked(after)),
            CodeActionIndex = choice,
            MarkupOptions = MarkupOptions.UseFirstDescriptor,
            TestBehaviors = TestBehaviors.SkipGeneratedCodeCheck | TestBehaviors.SkipSuppressionCheck,
        };
        test.UseLibrary();
        test.FixedState.Sources.Add(test.TestState.Sources[^1]);
        if (!markup.Contains("ALG1004"))
        {
            test.DisabledDiagnostics.Add("ALG1004");
        }

        return test.RunAsync();
    }

    protected override IEnumerable<DiagnosticAnalyzer> GetDiagnosticAnalyzers() => [new OwnershipAnalyzer(), new DroppingChannelAnalyzer()];
}
