namespace AllocGen.Analyzers.Tests.Engine;

/// <summary>To see why the engine says what it does, put the code here and read what is printed.</summary>
public sealed class PrinterTests(Xunit.Abstractions.ITestOutputHelper output)
{
    [Fact]
    public void A_method_prints_as_instructions_states_and_a_summary()
    {
        var subject = new Subject(
            "Page M(Page old, bool renew) { if (!renew) return default; var page = pool.Acquire(); old.Release(); return page; }");

        string text = subject.Engine.Print(subject.Method, CancellationToken.None);
        output.WriteLine(text);

        Assert.Matches(@"t\d+ = call Acquire\(", text);
        Assert.Matches(@"state \{ result = (#\d+),.* \1 Reference Owned", text);
        Assert.Contains("[arg2 = 0] result := dead; returns", text);
        Assert.Contains("[arg2 = 1] Release arg1; new(result) is Reference Owned; result := new(result); returns", text);
    }
}
