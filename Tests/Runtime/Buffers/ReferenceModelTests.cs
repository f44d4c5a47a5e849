using AllocGen.Tests.Support;
using CsCheck;

namespace AllocGen.Tests.Buffers;

public sealed class ReferenceModelTests
{
    private static readonly Gen<(ReferenceModel.Operation, int, int, int)[]> s_programs =
        Gen.Select(Gen.Enum<ReferenceModel.Operation>(), Gen.Int[0, 3], Gen.Int[-9, 24], Gen.Int[-1, 16]).Array[20, 100];

    [Theory, MemberData(nameof(Origin.All), MemberType = typeof(Origin))]
    public void Random_uses_and_misuses_agree_with_a_plain_model(OriginKind kind) => Seeded.Check(s_programs, cases: 60, program =>
    {
        var origin = new Origin(kind);
        var model = new ReferenceModel(origin, mapOnly: kind >= OriginKind.DevicePool);
        foreach ((ReferenceModel.Operation operation, int pick, int a, int b) in program) model.Apply(operation, pick, a, b);
        model.Finish();
        origin.Dispose();
    });
}
