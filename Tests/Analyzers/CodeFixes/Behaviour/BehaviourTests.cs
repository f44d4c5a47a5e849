using AllocGen.Tests;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace AllocGen.Analyzers.Tests.CodeFixes.Behaviour;

/// <summary>
/// Applies every fix that is offered to programs that check themselves, and runs them. Each class in Programs/ is one program.
/// Its comments name each fix that it gets: <c>// mends: TITLE</c> if it must then run clean, as it did not before,
/// and <c>// offers: TITLE</c> if it must only be no worse. A program with no <c>mends</c> must run without an error as it is.
/// </summary>
public sealed class BehaviourTests
{
    private const string Support = "Machine.cs";

    private static readonly string s_folder = Path.Combine(Repository.Root, "Tests", "Analyzers", "CodeFixes", "Behaviour", "Programs");

    private static readonly Dictionary<string, string> s_programs = Directory.GetFiles(s_folder, "*.cs")
        .Where(file => Path.GetFileName(file) != Support)
        .SelectMany(file => SyntaxFactory.ParseCompilationUnit(File.ReadAllText(file)).Members.OfType<ClassDeclarationSyntax>())
        .ToDictionary(program => program.Identifier.Text, program => program.ToFullString());

    private static readonly Document s_blank = Editor.Open(
        new TestProject("", File.ReadAllText(Path.Combine(s_folder, Support))) { References = Scenario.References }.Build().Compilation);

    public static TheoryData<string> Programs => [.. s_programs.Keys];

    [Theory]
    [MemberData(nameof(Programs))]
    public async Task No_fix_makes_a_program_worse(string program)
    {
        string source = s_programs[program];
        Document document = s_blank.WithText(SourceText.From(source));
        List<string> mends = Announced(source, "// mends: ");
        Outcome before = await Outcome.OfAsync(document.Project, program);
        Assert.True(mends.Count > 0 ? before != Outcome.Clean : before.Error is null, $"As it is, the program gives {before}");

        List<(string Title, Project Result)> fixes = await Editor.ApplyEachAsync(document);
        foreach ((string title, Project result) in fixes.Append(("Fix All", (await Editor.ApplyAllAsync(document)).Project)))
        {
            SyntaxNode edited = (await result.GetDocument(document.Id)!.GetSyntaxRootAsync())!;
            Outcome after = edited.ToFullString() == source ? before : await Outcome.OfAsync(result, program);
            bool isAsAnnounced = mends.Contains(title) ? after == Outcome.Clean : !after.IsWorseThan(before);
            Assert.True(isAsAnnounced, $"\"{title}\" turns {before} into {after}:\n{edited}");
        }

        Assert.Equal(mends.Concat(Announced(source, "// offers: ")).Order(), fixes.Select(fix => fix.Title).Order());
    }

    [Theory]
    [InlineData("Buffers.Acquire(1);", false, 1)]
    [InlineData("Arrays.Rent(1); Memories.Rent(1);", false, 2)]
    [InlineData("byte[] a = Arrays.Rent(1); Arrays.Return(a); Arrays.Return(a);", true, 0)]
    [InlineData("byte[] a = Arrays.Rent(1); a[0] = 7; Arrays.Return(a); Expect(7, a[0]);", true, 0)]
    [InlineData("var a = Filled(7); var bytes = a.Memory; a.Release(); Expect(7, bytes.Span[0]);", true, 0)]
    public async Task Each_kind_of_harm_is_noticed(string statements, bool throws, int leaks)
    {
        var text = SourceText.From($"class Harm {{ public static void Run() {{ {statements} }} }}");
        Outcome outcome = await Outcome.OfAsync(s_blank.WithText(text).Project, "Harm");
        Assert.Equal((throws, leaks), (outcome.Error is not null, outcome.Leaks));
        Assert.True(outcome.IsWorseThan(Outcome.Clean));
    }

    private static List<string> Announced(string source, string prefix) =>
        [.. source.Split('\n').Where(line => line.StartsWith(prefix, StringComparison.Ordinal))
            .Select(line => line[prefix.Length..].Trim())];
}
