import { Controller, Get } from '@nestjs/common';
import { DirectoryService } from 'oneaccess-receiver';

@Controller('colleagues')
export class ColleaguesController {
  constructor(private readonly directory: DirectoryService) {}

  @Get()
  async list(): Promise<string[]> {
    const { items } = await this.directory.listUsers({ disabled: false });
    return items.map((user) => user.username);
  }
}
