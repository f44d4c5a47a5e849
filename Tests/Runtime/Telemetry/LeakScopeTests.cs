namespace AllocGen.Tests.Telemetry;

/// <summary>Tests/Checked has the rest, with the mode on.</summary>
public sealed class LeakScopeTests
{
    [Fact]
    public void A_scope_exists_only_in_checked_mode_so_that_no_leak_test_passes_by_default()
    {
        Assert.Equal(Environment.GetEnvironmentVariable("ALLOCGEN_CHECKED") == "1", CheckedMode.IsEnabled);
        Exception? error = Record.Exception(() => new LeakScope().Dispose());
        if (CheckedMode.IsEnabled)
        {
            Assert.Null(error);
        }
        else
        {
            Assert.Matches("AllocGenChecked.*ALLOCGEN_CHECKED=1", Assert.IsType<InvalidOperationException>(error).Message);
        }
    }
}
