namespace AllocGen.Analyzers.Tests.CodeFixes;

public sealed class RentalCodeFixTests
{
    [Theory]
    [InlineData("void M(bool b) { var a = Pool.Rent(4); «¦try { »if (b) return;«¦ } finally { Pool.Return(a); }» «Pool.Return(a); ¦»}")]
    [InlineData("void M(Stream s) { var a = Pool.Rent(4); try { s.Read(a, 0, 4); } catch (IOException) { }«¦ finally { Pool.Return(a, clearArray: true); }» }")]
    [InlineData("int M() { var a = Pool.Rent(4); «¦try { »return a[0];«¦ } finally { Pool.Return(a, clearArray: true); }» }")]
    [InlineData("void M(bool b) { var a = b ? Pool.Rent(4) : null; «¦try { »Console.Write(a?[0]);«¦ } finally { if (a != null) Pool.Return(a, clearArray: true); }» }")]
    [InlineData("int M() { «¦using (»var o = MemoryPool<int>.Shared.Rent(4)«;¦) {» return o.Memory.Span[0];«¦ }» }")]
    [InlineData("int M() { «¦using (»var o = MemoryPool<int>.Shared.Rent(4)«;¦) {» var s = o.Memory.Span; return s[0];«¦ }» }")]
    public Task Gives_it_back_on_every_path(string markup) => RentalFix.VerifyAsync(markup);

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    public Task Keeps_comments_and_layout(string newLine) => RentalFix.VerifyAsync("""
            int Read(Stream input)
            {
                char[] text = ArrayPool<char>.Shared.Rent(4); // Beside.
        «¦        try
                {
            »        // Why.
        «¦    »        if (!input.CanRead)
        «¦    »        {
        «            if (text != null) ArrayPool<char>.Shared.Return(text);
        ¦    »            return 0;
        «¦    »        }

        «¦    »        if (input.ReadByte() < 0) return -1;
        «¦        }
                finally
                {
            »        ArrayPool<char>.Shared.Return(text);
        «¦        }
        »        return 1;
            }

            private «readonly ¦»byte[] _block = Pool.Rent(4);

            public void Dispose()« => ¦
            {
                if (_block != null)
                {
                    »Pool.Return(_block);«¦
                    _block = null;
                }
            }»

        """.ReplaceLineEndings(newLine));

    [Theory]
    [InlineData("int M(Func<ArrayPool<byte>> pick) { var a = pick().Rent(4); return a[0]; }")]
    [InlineData("int M(ArrayPool<byte> p) { var a = p.Rent(4); p = Pool; return a[0]; }")]
    [InlineData("void M(int n) { byte[] a = null; while (n-- > 0) a = Pool.Rent(n); if (a != null) Pool.Return(a); }")]
    [InlineData("byte[] M(bool b) { var a = Pool.Rent(4); return b ? a : null; }")]
    public Task Adds_no_finally_where_the_pool_or_the_array_may_change_hands(string markup) => RentalFix.VerifyAsync(markup);

    [Theory]
    [InlineData("void M() { var a = Pool.Rent(4); Pool.Return(a); «Pool.Return(a); ¦»}")]
    [InlineData("void M() { var a = Pool.Rent(4); «Pool.Return(a); ¦»Pool.Return(a, true); }")]
    [InlineData("void M(bool b) { var a = Pool.Rent(4); «if (b) Pool.Return(a); ¦»Pool.Return(a); }")]
    [InlineData("void M(Stream s) { var a = Pool.Rent(4); try { s.Flush(); } catch { «Pool.Return(a); ¦»throw; } finally { Pool.Return(a); } }")]
    [InlineData("void M(bool b) { var a = Pool.Rent(4); if (b) Pool.Return(a, true); Pool.Return(a); }")]
    public Task Removes_the_return_that_no_path_needs_and_keeps_one_that_clears(string markup) => RentalFix.VerifyAsync(markup);

    [Theory]
    [InlineData("Convert.ToBase64String(a«¦, 0, n»);")]
    [InlineData("new MemoryStream(a«¦, 0, n», false).CopyTo(s);")]
    [InlineData("s.Write(a«¦.AsSpan(0, n)»);")]
    [InlineData("await s.WriteAsync(a«¦.AsMemory(0, n)»);")]
    [InlineData("s.Write(a, 0, «a.Length¦n»);")]
    [InlineData("File.WriteAllBytes(\"name\", a«¦.AsSpan(0, n).ToArray()»);")]
    [InlineData("n++; s.Write(a);")]
    public Task Slices_as_the_callee_allows_while_the_size_is_known(string statement) => RentalFix.VerifyAsync(
        $"async Task M(Stream s, int n) {{ var a = Pool.Rent(n); await s.ReadExactlyAsync(a, 0, n); {statement} Pool.Return(a); }}");
}
