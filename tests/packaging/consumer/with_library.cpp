bool is_right();

int main() { return is_right() ? 0 : 1; }
