namespace AllocGen.Tests;

/// <summary>Each scenario, with a fault at each allocation, lock and callback in turn.</summary>
public class FaultTests
{
    public static TheoryData<string, FaultKind> Cases
    {
        get
        {
            TheoryData<string, FaultKind> cases = [];
            foreach (string scenario in Scenarios.All.Keys)
            {
                foreach (FaultKind kind in Enum.GetValues<FaultKind>()) cases.Add(scenario, kind);
            }

            return cases;
        }
    }

    [Theory, MemberData(nameof(Cases))]
    public void Nothing_is_lost(string scenario, FaultKind kind)
    {
        int faults = (int)InstrumentedCopy.Call(typeof(Scenarios), nameof(Scenarios.Run), scenario, kind.ToString())!;
        Assert.True(faults > 0, "The scenario has no place for this kind of fault, so it tests nothing.");
    }
}
